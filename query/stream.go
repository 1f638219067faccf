package query

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/engine/component"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// A batch is some edges in time order, with what is known of each.
type batch struct {
	positions  []int // in the store
	edges      []index.Edge
	numbers    []int64 // 0 without a Δ
	components []int   // 0 until a stream has numbered them

	texts []string // room for the filter to read a column into
}

// reset makes room for the edges of a range.
func (b *batch) reset(r shard.Range) {
	n := r.Len()
	b.positions = slab.Resize(b.positions, n)
	b.edges = slab.Resize(b.edges, n)
	b.numbers = slab.Zeroed(b.numbers, n)
	b.components = slab.Zeroed(b.components, n)
	for i := range b.positions {
		b.positions[i] = r.Lo + i
	}
}

// load reads the edges that a layer has in a range of the store. There may be none.
func (b *batch) load(a *Answer, l *layer, r shard.Range) error {
	b.reset(r)
	if err := a.view.Edges(r.Lo, b.edges); err != nil {
		return err
	}
	if l.numbers != nil {
		if err := l.numbers.Numbers(r.Lo, b.numbers); err != nil {
			return err
		}
		b.keep(func(i int) bool { return l.holds(b.numbers[i]) })
	}
	return a.sift(b)
}

// keep takes out the edges that are not wanted.
func (b *batch) keep(wanted func(i int) bool) {
	n := 0
	for i := range b.edges {
		if !wanted(i) {
			continue
		}
		if n < i {
			b.positions[n] = b.positions[i]
			b.edges[n] = b.edges[i]
			b.numbers[n] = b.numbers[i]
			b.components[n] = b.components[i]
		}
		n++
	}
	b.positions = b.positions[:n]
	b.edges = b.edges[:n]
	b.numbers = b.numbers[:n]
	b.components = b.components[:n]
}

// pass gives visit the edges that are wanted, if there are any.
func (b *batch) pass(wanted func(i int) bool, visit func(*batch) error) error {
	b.keep(wanted)
	if len(b.edges) == 0 {
		return nil
	}
	return visit(b)
}

// A stream passes edges to visit in time order, each time it is called. A batch lasts only for the visit.
type stream func(visit func(*batch) error) error

func (s stream) where(keep func(b *batch, i int) bool) stream {
	return func(visit func(*batch) error) error {
		return s(func(b *batch) error { return b.pass(func(i int) bool { return keep(b, i) }, visit) })
	}
}

// scan streams a layer from its blocks.
func (a *Answer) scan(ctx context.Context, l *layer) stream {
	var b batch
	return func(visit func(*batch) error) error {
		return a.eachBlock(ctx, l.numbers, func() int64 { return l.least }, func(block shard.Range) error {
			if err := b.load(a, l, block); err != nil || len(b.edges) == 0 {
				return err
			}
			return visit(&b)
		})
	}
}

// atNodes reports whether an edge touches one of the selected nodes.
func (a *Answer) atNodes(e index.Edge) bool { return touches(e, a.nodes) }

// A census is what one pass over a stream learns of its components.
type census struct {
	ofLabel []uint32          // the component of each of a linker's labels, counted from 0
	ends    []index.Time      // of each component
	linker  *component.Linker // whose memory later passes use
}

func (a *Answer) takeCensus(s stream) (census, error) {
	const bytesPerLabel = 32
	linker := component.NewLinker(a.delta)
	var ends []index.Time
	err := s(func(b *batch) error {
		for _, e := range b.edges {
			if label := linker.Add(e); int(label) < len(ends) {
				ends[label] = e.T
			} else {
				ends = append(ends, e.T)
			}
		}
		return a.fit("components", len(ends), bytesPerLabel)
	})
	c := census{ends: make([]index.Time, 0, linker.Count()), linker: linker}
	c.ofLabel = linker.Finish()
	for label, id := range c.ofLabel {
		if int(id) == len(c.ends) {
			c.ends = append(c.ends, ends[label])
		}
		c.ends[id] = max(c.ends[id], ends[label])
	}
	return c, err
}

// numbered gives each edge of a stream its component. The linker starts over, and finds the same labels again.
func (c census) numbered(s stream) stream {
	return func(visit func(*batch) error) error {
		c.linker.Reset()
		return s(func(b *batch) error {
			for i, e := range b.edges {
				b.components[i] = int(c.ofLabel[c.linker.Add(e)]) + 1
			}
			return visit(b)
		})
	}
}

// inComponents streams the layer with components, or only the selected one, at whatever nodes.
func (a *Answer) inComponents(ctx context.Context) (stream, census, error) {
	if !a.hasDelta {
		return nil, census{}, ErrNoDelta
	}
	l, err := a.findLayer(ctx)
	if err != nil {
		return nil, census{}, err
	}
	s := a.scan(ctx, l)
	c, err := a.takeCensus(s)
	if err != nil {
		return nil, c, err
	}
	s = c.numbered(s)
	wanted := a.selection.Component
	if wanted == 0 {
		return s, c, nil
	}
	if wanted > len(c.ends) {
		return nil, c, fmt.Errorf("%w: %d; this selection has %d", ErrNoComponent, wanted, len(c.ends))
	}
	s = s.until(c.ends[wanted-1])
	return s.where(func(b *batch, i int) bool { return b.components[i] == wanted }), c, nil
}

var errEnough = errors.New("no more is wanted")

// until ends a stream soon after a time.
func (s stream) until(t index.Time) stream {
	return func(visit func(*batch) error) error {
		late := false
		err := s(func(b *batch) error {
			late = b.edges[0].T > t
			if late {
				return errEnough
			}
			return visit(b)
		})
		if late {
			return nil
		}
		return err
	}
}

// selected streams the edges that the selection picks.
func (a *Answer) selected(ctx context.Context, withComponents bool) (stream, error) {
	if withComponents || a.selection.Component != 0 {
		s, _, err := a.inComponents(ctx)
		if len(a.nodes) > 0 {
			s = s.where(func(b *batch, i int) bool { return a.atNodes(b.edges[i]) })
		}
		return s, err
	}
	l, err := a.findLayer(ctx)
	if len(a.nodes) > 0 {
		return a.incident(ctx, l), err
	}
	return a.scan(ctx, l), err
}

// everywhere streams the edges that the selection would pick without its nodes.
func (a *Answer) everywhere(ctx context.Context) (stream, error) {
	all := *a
	all.nodes = nil
	s, err := all.selected(ctx, false)
	a.narrowed, a.numbers, a.layer = all.narrowed, all.numbers, all.layer
	return s, err
}

// iterate turns a function that emits values into an iterator. Emit returns an error once no more are wanted.
func iterate[T any](produce func(emit func(T) error) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		stopped := false
		err := produce(func(value T) error {
			stopped = !yield(value, nil)
			if stopped {
				return errEnough
			}
			return nil
		})
		if err != nil && !stopped {
			var none T
			yield(none, err)
		}
	}
}
