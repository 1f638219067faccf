// Package component finds Δ-components of edges that arrive in time order. Two edges at a node are joined if
// they are consecutive there and at most Δ apart; every other Δ-incidence follows from those.
package component

import (
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
)

// A Linker gives each edge a label, and learns which labels name the same component. It remembers a node only
// for Δ, and a label for good. The same edges always get the same labels, so a second pass can find the labels
// again once the first has seen everything.
type Linker struct {
	delta  index.Delta
	now    index.Time
	latest intmap.Map[visit]
	labels forest
	count  int
}

type visit struct {
	t     index.Time
	label uint32
}

// NewLinker returns a linker that has seen no edge.
func NewLinker(delta index.Delta) *Linker {
	l := &Linker{delta: delta}
	l.latest.Expired = func(_ uint64, v *visit) bool { return l.now.Since(v.t) > delta }
	return l
}

// Add returns the label of the next edge. Labels count from 0 as they are needed.
func (l *Linker) Add(e index.Edge) uint32 {
	l.now = e.T
	u, found := l.latest.At(uint64(e.U))
	label := u.label
	if !found || e.T.Since(u.t) > l.delta {
		label = uint32(len(l.labels))
		l.labels = append(l.labels, label)
		l.count++
	}
	*u = visit{e.T, label}

	v, found := l.latest.At(uint64(e.V))
	if found && e.T.Since(v.t) <= l.delta {
		a, b := l.labels.root(label), l.labels.root(v.label)
		if a != b {
			l.labels[max(a, b)] = min(a, b)
			l.count--
		}
	}
	*v = visit{e.T, label}
	return label
}

// Reset makes the linker one that has seen no edge.
func (l *Linker) Reset() {
	l.latest.Clear()
	l.labels = make(forest, 0, len(l.labels)) // the caller of Finish keeps the old ones
	l.count = 0
}

// Count returns the number of components so far.
func (l *Linker) Count() int { return l.count }

// Finish returns the component of each label. Components count from 0 in order of first edge. The linker must
// be reset before it is used again.
func (l *Linker) Finish() []uint32 {
	var next uint32
	for label, parent := range l.labels { // a parent comes before its children
		if int(parent) == label {
			l.labels[label] = next
			next++
		} else {
			l.labels[label] = l.labels[parent]
		}
	}
	return l.labels
}

// A forest holds the parent of each element of some disjoint sets.
type forest []uint32

func (f forest) root(x uint32) uint32 {
	for f[x] != x {
		f[x] = f[f[x]]
		x = f[x]
	}
	return x
}
