package onset

import (
	"context"
	"errors"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/radix"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// A triangle is three links, and the smallest Δ at which it counts.
type triangle struct {
	delta index.Delta
	links [3]int32
}

// bytesPerTriangle is what a triangle takes in a list that has room to grow, and in a sweep.
const bytesPerTriangle = 96

var errManyTriangles = errors.New("too many triangles")

// A lister lists the triangles of the links whose onsets are sought, which it calls open.
type lister struct {
	graph
	// onsets has, for each link, the Δ from which on it is there. That of an open link is [Never].
	onsets []index.Delta

	members   []member // the links, pair by pair, in time order
	pairs     []pair
	first     []int32     // where each node's neighbours begin, with one more for the end
	neighbour []neighbour // node by node
	marked    []int32     // for each node, its pair with the node at hand, plus 1

	triangles []triangle
}

type member struct {
	time index.Time
	link int32
}

// A pair holds the parallel links between two nodes.
type pair struct {
	lo, hi int32 // in members
	// done says that it has no open link, or that its nodes have no neighbour in common.
	done bool
}

type neighbour struct{ node, pair int32 }

// prepare takes the edges of a window. Those of the body are open.
func (l *lister) prepare(w peel.Window) {
	l.build(w)
	l.thin(w, 2)
	l.onsets = slab.Resize(l.onsets, len(l.links))
	for i, link := range l.links {
		l.onsets[i] = onsetOf(w.Numbers[link.at], w.Delta)
	}
	l.groupPairs(w)
	l.listNeighbours()
}

func (l *lister) groupPairs(w peel.Window) {
	order, spare := make([]uint64, len(l.links)), make([]uint64, len(l.links))
	for i, link := range l.links {
		order[i] = uint64(max(link.u, link.v))<<32 | uint64(i)
	}
	order, spare = radix.Sort(order, spare)
	for i, item := range order {
		link := l.links[uint32(item)]
		order[i] = uint64(min(link.u, link.v))<<32 | uint64(uint32(item))
	}
	order, _ = radix.Sort(order, spare)

	l.members, l.pairs = slab.Resize(l.members, len(order)), l.pairs[:0]
	var lower, higher int32
	for i, item := range order {
		link := l.links[uint32(item)]
		if min(link.u, link.v) != lower || max(link.u, link.v) != higher {
			lower, higher = min(link.u, link.v), max(link.u, link.v)
			l.pairs = append(l.pairs, pair{lo: int32(i)})
		}
		l.pairs[len(l.pairs)-1].hi = int32(i + 1)
		l.members[i] = member{w.Edges[link.at].T, int32(uint32(item))}
	}
}

func (l *lister) listNeighbours() {
	nodes := len(l.degree)
	l.first, l.marked = slab.Zeroed(l.first, nodes+1), slab.Zeroed(l.marked, nodes)
	for _, p := range l.pairs {
		link := l.links[l.members[p.lo].link]
		l.first[link.u]++
		l.first[link.v]++
	}
	for node := range nodes {
		l.first[node+1] += l.first[node] // for now, where they end
	}
	l.neighbour = slab.Resize(l.neighbour, 2*len(l.pairs))
	for i, p := range l.pairs {
		link := l.links[l.members[p.lo].link]
		l.first[link.u]--
		l.first[link.v]--
		l.neighbour[l.first[link.u]] = neighbour{link.v, int32(i)}
		l.neighbour[l.first[link.v]] = neighbour{link.u, int32(i)}
	}
}

func (l *lister) neighbours(node int32) []neighbour {
	return l.neighbour[l.first[node]:l.first[node+1]]
}

// mark makes u the node at hand.
func (l *lister) mark(u int32) {
	for _, n := range l.neighbours(u) {
		l.marked[n.node] = n.pair + 1
	}
}

func (l *lister) unmark(u int32) {
	for _, n := range l.neighbours(u) {
		l.marked[n.node] = 0
	}
}

// isBusier reports whether u has more neighbours than v. Of two with as many, the higher node is the busier.
func (l *lister) isBusier(u, v int32) bool {
	ofU, ofV := len(l.neighbours(u)), len(l.neighbours(v))
	return ofU > ofV || (ofU == ofV && u > v)
}

// list finds the triangles that have an open link and count at delta. It returns errManyTriangles beyond a limit.
// Each pair is taken at its busier node, and the neighbours of the other are walked.
func (l *lister) list(ctx context.Context, delta index.Delta, limit int) error {
	l.triangles = l.triangles[:0]
	var open []member
	for u := range int32(len(l.marked)) {
		l.mark(u)
		var err error
		for _, v := range l.neighbours(u) {
			if l.pairs[v.pair].done || !l.isBusier(u, v.node) {
				continue
			}
			open = l.openMembers(open[:0], v.pair)
			if err = l.listAtPair(ctx, v, open, delta, limit); err != nil {
				break
			}
		}
		l.unmark(u)
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *lister) openMembers(open []member, pair int32) []member {
	for _, m := range l.members[l.pairs[pair].lo:l.pairs[pair].hi] {
		if l.onsets[m.link] == Never {
			open = append(open, m)
		}
	}
	return open
}

// listAtPair lists the triangles of the open links between the node at hand and its neighbour v.
func (l *lister) listAtPair(ctx context.Context, v neighbour, open []member, delta index.Delta, limit int) error {
	l.pairs[v.pair].done = true
	if len(open) == 0 {
		return nil
	}
	for _, w := range l.neighbours(v.node) {
		if l.marked[w.node] == 0 {
			continue
		}
		l.pairs[v.pair].done = false
		left, right := l.pairs[l.marked[w.node]-1], l.pairs[w.pair]
		lefts, rights := l.members[left.lo:left.hi], l.members[right.lo:right.hi]
		for _, e := range open {
			lefts, rights = from(lefts, e.time.Minus(delta)), from(rights, e.time.Minus(delta))
			if len(lefts) == 0 || len(rights) == 0 {
				break
			}
			if !l.listAtLink(e, lefts, rights, delta, limit) {
				return errManyTriangles
			}
		}
	}
	return ctx.Err()
}

// listAtLink lists the triangles that an open link closes with two pairs, neither of which begins more than delta
// before it. A triangle is listed at the first of its open links. It reports whether the limit is kept.
func (l *lister) listAtLink(e member, lefts, rights []member, delta index.Delta, limit int) bool {
	for _, f := range lefts {
		if f.time > e.time.Plus(delta) || len(l.triangles) > limit {
			break
		}
		fromF, ok := l.joins(f.link, e.link, delta)
		if !ok {
			continue
		}
		early, late := min(e.time, f.time), max(e.time, f.time)
		rights = from(rights, late.Minus(delta))
		for _, g := range rights {
			if g.time > early.Plus(delta) {
				break
			}
			if fromG, ok := l.joins(g.link, e.link, delta); ok {
				span := max(late, g.time).Since(min(early, g.time))
				l.triangles = append(l.triangles, triangle{max(span, fromF, fromG), [3]int32{e.link, f.link, g.link}})
			}
		}
	}
	return len(l.triangles) <= limit
}

// joins reports whether a link is in the triangles that are listed at an open one, and from which Δ on.
func (l *lister) joins(link, open int32, delta index.Delta) (index.Delta, bool) {
	if onset := l.onsets[link]; onset != Never {
		return onset, onset <= delta
	}
	return 0, link > open
}

// from drops the members that are earlier than t.
func from(members []member, t index.Time) []member {
	if len(members) == 0 || members[0].time >= t {
		return members
	}
	lo, hi := 1, len(members)
	for lo < hi {
		if middle := (lo + hi) / 2; members[middle].time < t {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return members[lo:]
}
