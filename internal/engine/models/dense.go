package models

import "slices"

// denseCore finds the (l,δ)-maximal dense core of Qin and others.
//
// It is the largest set in which each node has some run of its own, of at least l snapshots, over which its mean degree
// inside the set is at least δ. Nodes without such a run are peeled, and their neighbours are then looked at again.
// A look takes time linear in the node's edges.
func denseCore(r *run) error {
	if r.snapshotOf(r.last) < uint64(r.Length-1) {
		return nil // there is no run of that length
	}
	h := r.cut()
	contacts := h.contacts(r.nodes(), func(int32) bool { return true })
	inside := slices.Repeat([]bool{true}, r.nodes())
	queued := slices.Clone(inside)
	var activity []activity
	for queue, looks := marked(queued), 0; len(queue) > 0; looks++ {
		if err := r.pollOften(looks, looks+len(queue)); err != nil {
			return err
		}
		node := queue[0]
		queue = queue[1:]
		queued[node] = false
		activity = h.appendActivity(activity[:0], contacts.of(node), inside)
		if hasDenseRun(activity, uint64(r.Length), r.Density) {
			continue
		}
		inside[node] = false
		for _, c := range contacts.of(node) {
			if inside[c.neighbour] && !queued[c.neighbour] {
				queued[c.neighbour] = true
				queue = append(queue, c.neighbour)
			}
		}
	}
	return r.found(0, r.timesOfAll(), marked(inside))
}

// An activity is a snapshot in which a node has neighbours, with the sum of its degrees before it and through it.
type activity struct {
	snapshot        uint64
	before, through int32
}

// appendActivity appends the snapshots in which some contacts lead to nodes that are inside.
func (h *history) appendActivity(list []activity, contacts []contact, inside []bool) []activity {
	var sum int32
	for _, c := range contacts {
		if !inside[c.neighbour] {
			continue
		}
		number := h.snapshots[c.snapshot].number
		if sum == 0 || list[len(list)-1].snapshot != number {
			list = append(list, activity{snapshot: number, before: sum})
		}
		sum++
		list[len(list)-1].through = sum
	}
	return list
}

// hasDenseRun reports whether some run of at least length snapshots has a mean degree of at least density.
//
// Empty snapshots at its ends help a run only to reach the length. So for each last activity there are two runs to try:
// the one of exactly that length, and the best of those that start at an activity further back.
func hasDenseRun(list []activity, length uint64, density float64) bool {
	// Dividing rounds as the density itself was rounded, so a mean that equals it, such as 1 in 10, passes.
	isDense := func(sum int32, snapshots float64) bool { return float64(sum)/snapshots >= density }
	near := 0  // the first activity within length of the last
	best := -1 // the best start before near
	for _, last := range list {
		for ; last.snapshot-list[near].snapshot >= length; near++ {
			// A later start is better if what it leaves out is not dense.
			if best < 0 || !isDense(list[near].before-list[best].before, float64(list[near].snapshot-list[best].snapshot)) {
				best = near
			}
		}
		if isDense(last.through-list[near].before, float64(length)) {
			return true
		}
		if best >= 0 && isDense(last.through-list[best].before, float64(last.snapshot-list[best].snapshot)+1) {
			return true
		}
	}
	return false
}
