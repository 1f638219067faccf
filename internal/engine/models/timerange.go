package models

import "slices"

// timeRangeCores finds the temporal k-cores of Yang and others.
//
// Every run of snapshots has a k-core of the union of their pairs. Each different core is a set, and is told apart by
// the first and the last snapshot in which it has a pair.
//
// The core from each start to the very end is kept up to date as the start moves on. If it has a pair in its first
// snapshot, a copy of it loses one snapshot after another from the back, which passes through every set with that
// start. So a start that has sets takes time linear in the edges, and the other starts take that much together.
func timeRangeCores(r *run) error {
	toEnd := newCore(r.nodes(), r.K)
	h := r.cut()
	toEnd.load(h.pairs)
	h.keepOnly(toEnd.has) // no run's core has any other pair
	toEnd.load(h.pairs)
	shrinking := newCore(r.nodes(), r.K)
	shrinking.load(h.pairs)

	lastSnapshot := make([]int32, len(h.pairs))
	for s := range h.len() {
		for _, p := range h.at(s) {
			lastSnapshot[p.pair] = s
		}
	}
	for a := range h.len() {
		if err := r.pollOften(int(a), len(h.snapshots)); err != nil {
			return err
		}
		if len(toEnd.fromFirstHeld(h.at(a))) == 0 {
			continue
		}
		shrinking.copyFrom(toEnd)
		if err := r.rangesFrom(h, a, shrinking); err != nil {
			return err
		}
		for _, p := range h.at(a) {
			if lastSnapshot[p.pair] == a {
				toEnd.remove(p.pair)
			}
		}
	}
	return nil
}

// rangesFrom emits the sets that start at a snapshot. It uses up the core from there to the very end.
func (r *run) rangesFrom(h *history, a int32, c *core) error {
	type rangeEnd struct {
		snapshot int32
		dropped  int // how many nodes the core had lost by then
	}
	var ends []rangeEnd
	opening := h.at(a)
	for b := h.len() - 1; len(opening) > 0; b-- {
		held := c.fromFirstHeld(h.at(b))
		if len(held) == 0 {
			continue
		}
		ends = append(ends, rangeEnd{b, len(c.dropped)})
		for _, p := range held {
			if p.previous < a {
				c.remove(p.pair)
			}
		}
		opening = c.fromFirstHeld(opening)
	}
	// A set is the nodes that left after its end was reached, and those that never left.
	nodes := slices.Concat(c.dropped, c.members())
	for _, end := range slices.Backward(ends) {
		times := r.timesOf(h.snapshots[a].number, h.snapshots[end.snapshot].number)
		if err := r.found(r.K, times, nodes[end.dropped:]); err != nil {
			return err
		}
	}
	return nil
}

// fromFirstHeld skips presences until it meets one whose pair the core has.
func (c *core) fromFirstHeld(presences []presence) []presence {
	for len(presences) > 0 && !c.has[presences[0].pair] {
		presences = presences[1:]
	}
	return presences
}

// keepOnly removes all pairs but some, and renumbers those. Snapshots keep their positions, and may become empty.
func (h *history) keepOnly(wanted []bool) {
	var pairs []pair
	newPosition := make([]int32, len(h.pairs))
	for _, position := range marked(wanted) {
		newPosition[position] = int32(len(pairs))
		pairs = append(pairs, h.pairs[position])
	}
	kept := h.presences[:0]
	for s := range h.len() {
		lo := int32(len(kept))
		for _, p := range h.at(s) {
			if wanted[p.pair] {
				p.pair = newPosition[p.pair]
				kept = append(kept, p)
			}
		}
		h.snapshots[s].lo, h.snapshots[s].hi = lo, int32(len(kept))
	}
	h.pairs, h.presences = pairs, kept
}
