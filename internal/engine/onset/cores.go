package onset

import (
	"context"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// cores is the gauge of the Δ-degree.
//
// It looks at frames rather than at slots. A frame is two slots of a chain with k−1 between them, or the k−1 slots at
// an end of the chain and the one beyond. A slot inside must reach one side of the frame to see k edges:
//
//	k = 4      L   a  b      c   R      b needs at least the smaller of b−L and R−b
//
// The neediest slot of a frame is the one nearest its middle, and only that one is reported. A frame narrower than
// twice the floor is passed over after one subtraction. A removal changes the k frames that span its gap.
type cores struct {
	descent
	run run
}

func newCores(workers int, _ int64) solver {
	return newBands(workers, func() descender { return new(cores) })
}

func (c *cores) descend(ctx context.Context, from *graph, w peel.Window, k int, b band) error {
	return c.start(ctx, from, w, k, b, c)
}

// startPhase makes room for the run around a gap. Any k above the number of slots gives the same.
func (c *cores) startPhase() {
	c.k = min(c.k, len(c.slots)+1)
	c.run.resize(2 * c.k)
}

func (c *cores) measure(lo, hi int32) {
	c.run.copyChain(c.slots, lo, hi)
	c.inspect(c.run.slots, c.run.times, true, true)
}

func (c *cores) remove(doomed []int32) {
	for _, s := range doomed {
		c.unlink(s)
	}
	for _, s := range doomed {
		// If a side of the gap has gone too, its own gap holds this one.
		prev, next := c.slots[s].prev, c.slots[s].next
		if (prev != none && c.isGone(prev)) || (next != none && c.isGone(next)) || (prev == none && next == none) {
			continue
		}
		c.inspectGap(prev, next)
	}
}

// inspectGap looks at the frames that span the gap between two slots. They lie within k slots of it.
func (c *cores) inspectGap(prev, next int32) {
	k, all := c.k, c.slots
	slots, times := c.run.slots[:2*k], c.run.times[:2*k]
	lo, hi := k, k
	for ; lo > 0 && prev != none; prev = all[prev].prev {
		lo--
		slots[lo], times[lo] = prev, all[prev].time
	}
	for ; hi < len(slots) && next != none; next = all[next].next {
		slots[hi], times[hi] = next, all[next].time
		hi++
	}
	c.inspect(slots[lo:hi], times[lo:hi], lo > 0, hi < len(slots))
}

// inspect looks at the frames within a run, and at those of the chain's start and end if they are asked for.
func (c *cores) inspect(slots []int32, times []index.Time, start, end bool) {
	k, n := c.k, len(slots)
	lo, hi := 0, n // the body
	for c.hasHalo && lo < hi && !c.inBody(c.slots[slots[lo]].edge) {
		lo++
	}
	for c.hasHalo && lo < hi && !c.inBody(c.slots[slots[hi-1]].edge) {
		hi--
	}
	if n < k {
		for _, s := range slots[lo:hi] {
			c.doom(s)
		}
		return
	}
	for x := lo; start && x < min(hi, k-1); x++ {
		need := times[k-1].Since(times[x])
		c.report(slots[x], need)
		start = need >= c.level
	}
	for x := hi - 1; end && x >= max(lo, n-k+1); x-- {
		need := times[x].Since(times[n-k])
		c.report(slots[x], need)
		end = need >= c.level
	}

	narrow := 2*c.floor + 1
	middle := lo
	best := entry{slot: none} // neighbouring frames often share their neediest slot, which is reported once
	for left, tRight := range times[k:] {
		tLeft := times[left]
		if tRight.Since(tLeft) <= narrow {
			continue
		}
		from, to := max(lo, left+1), min(hi, left+k)
		if from >= to {
			continue
		}
		needOf := func(x int) index.Delta { return min(times[x].Since(tLeft), tRight.Since(times[x])) }
		middle = max(middle, from)
		for middle < to-1 && times[middle].Since(tLeft) < tRight.Since(times[middle]) {
			middle++
		}
		x := middle
		if x > from && needOf(x-1) > needOf(x) {
			x--
		}
		need := needOf(x)
		if need <= c.floor {
			continue
		}
		if slots[x] != best.slot {
			c.report(best.slot, best.need)
			best = entry{slot: slots[x]}
		}
		best.need = max(best.need, need)

		// Doom at once all that this frame leaves short, and not one for each round of the cascade.
		for y := x - 1; need >= c.level && y >= from && needOf(y) >= c.level && !c.isGone(slots[y]); y-- {
			c.doom(slots[y])
		}
		for y := x + 1; need >= c.level && y < to && needOf(y) >= c.level && !c.isGone(slots[y]); y++ {
			c.doom(slots[y])
		}
	}
	c.report(best.slot, best.need)
}
