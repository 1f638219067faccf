package peel

import (
	"math"
	"math/bits"

	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// counters is an array of counts that can lower a whole range at once, and find all counts that have fallen to a level.
//
// It stores the steps from each count to the next, so lowering a range changes two steps, however long it is:
//
//	counts    4  4  5  7  7  3        4  3  4  6  7  3
//	steps    +4  0 +1 +2  0 -4       +4 -1 +1 +2 +1 -4
//
// A tree over the steps knows the least count below each node. A change only marks the nodes above it as stale. They
// are computed again by the next search, once for all the changes since the last.
type counters struct {
	steps []int32
	taken []uint16    // for each block of fan counts, a bit for each that has been taken; the first is the highest
	tiers [][]summary // tiers[0] sums up the blocks, and the last one is the root
	level int32       // of the search that is under way
	found []int32
}

// A summary gives two counts of a node, each as its difference from the count before the node.
type summary struct {
	last  int32
	least int32 // among those not yet taken, or stale
}

// A loss is an amount to take from each count in a range.
type loss struct {
	span
	by int32
}

const (
	fanBits = 4
	fan     = 1 << fanBits
	batch   = 1024 // counts taken at once, so few that what their edges touch stays in the cache
	stale   = math.MinInt32
)

// reset makes room for n counts, and returns n+1 steps for the caller to fill in. The last must lead back to 0.
func (c *counters) reset(n int) (steps []int32) {
	blocks := n/fan + 1
	c.steps, c.taken = slab.Resize(c.steps, blocks*fan), slab.Zeroed(c.taken, blocks)
	clear(c.steps[n:])
	c.taken[blocks-1] = math.MaxUint16 >> (n % fan)

	tiers := 0
	for nodes := blocks; nodes > 1 || tiers < 2; nodes = (nodes + fan - 1) / fan {
		c.resetTier(tiers, nodes)
		tiers++
	}
	c.resetTier(tiers, 1)
	c.tiers = c.tiers[:tiers+1]
	return c.steps[:n+1]
}

// resetTier gives a tier some stale nodes, and pads it with empty ones.
func (c *counters) resetTier(tier, nodes int) {
	if tier == len(c.tiers) {
		c.tiers = append(c.tiers, nil)
	}
	all := slab.Resize(c.tiers[tier], (nodes+fan-1)/fan*fan)
	slab.Fill(all[:nodes], summary{least: stale})
	slab.Fill(all[nodes:], summary{least: math.MaxInt32})
	c.tiers[tier] = all
}

// least returns the smallest count that has not been taken. While a search is due, it is negative.
func (c *counters) least() int32 { return c.tiers[len(c.tiers)-1][0].least }

// lower applies losses. None may make a count negative.
func (c *counters) lower(losses []loss) {
	steps, blocks, parents := c.steps, c.tiers[0], c.tiers[1]
	for _, l := range losses {
		lo, hi := uint32(l.lo), uint32(l.hi)
		steps[lo] -= l.by
		steps[hi] += l.by
		blocks[lo/fan].least, blocks[hi/fan].least = stale, stale
		if parents[lo/fan/fan].least != stale || parents[hi/fan/fan].least != stale {
			c.markAbove(lo / fan)
			c.markAbove(hi / fan)
		}
	}
}

// markAbove marks all nodes above a block as stale.
func (c *counters) markAbove(node uint32) {
	for _, tier := range c.tiers[1:] {
		node /= fan
		tier[node].least = stale
	}
}

// take returns the positions of the first counts that are at most level, about a batch of them, in order. It returns
// none twice, and the level must never fall. The result lasts until the next call.
func (c *counters) take(level int32) []int32 {
	c.level, c.found = level, slab.Resize(c.found, batch+fan*fan+1)[:0]
	c.search(len(c.tiers)-1, 0, 0)
	return c.found
}

// search takes the counts below a node, given the count before it, and brings its summary up to date. If the batch is
// full before that, it leaves the node stale and reports false.
func (c *counters) search(tier, node int, before int64) (done bool) {
	own := &c.tiers[tier][node]
	children := (*[fan]summary)(c.tiers[tier-1][node*fan:])
	now, least := before, int64(math.MaxInt32)
	for i := range children {
		child := &children[i]
		if now+int64(child.least) <= int64(c.level) {
			if tier == 1 {
				*child = c.searchBlock(node*fan+i, int32(now))
			} else if len(c.found) >= batch || !c.search(tier-1, node*fan+i, now) {
				own.least = stale
				return false
			}
		}
		least = min(least, now+int64(child.least))
		now += int64(child.last)
	}
	*own = summary{int32(now - before), int32(least - before)}
	return true
}

// searchBlock takes the counts of a block, given the count before it, and returns its summary.
func (c *counters) searchBlock(block int, before int32) summary {
	steps := (*[fan]int32)(c.steps[block*fan:])
	// Counts are measured from just above the level. Those that have reached it are then negative, and as unsigned
	// numbers they are larger than all others.
	start := uint32(before - c.level - 1)
	now, least, reached := start, uint32(2*MaxEdges), uint32(0)
	for i := 0; i < fan; i += 4 {
		a := now + uint32(steps[i])
		b := a + uint32(steps[i+1])
		d := b + uint32(steps[i+2])
		now = d + uint32(steps[i+3])
		least = min(least, a, b, d, now)
		reached = reached<<4 + (a>>31*2+b>>31)*4 + d>>31*2 + now>>31
	}
	for fresh := uint16(reached) &^ c.taken[block]; fresh != 0; {
		bit := bits.Len16(fresh) - 1
		c.found = append(c.found, int32(block*fan+fan-1-bit))
		fresh &^= 1 << bit
	}
	c.taken[block] = uint16(reached)
	return summary{int32(now - start), int32(least - start)}
}
