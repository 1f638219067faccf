package peel

import "github.com/kdelta-db/kdelta/internal/base/slab"

// counters is an array of counts that can lower a whole range, and find all counts that have fallen to a
// level, in time logarithmic in its length. It is a tree with 32 children to a node.
type counters[T int32 | int64] struct {
	tiers   []tier[T] // tiers[0] holds the counts, and the last one the root
	retired T         // a value that no level reaches, however often it is lowered
	found   [batch + fan]int32
}

type tier[T int32 | int64] struct {
	least []T // the smallest count below each node, leaving out what the nodes above it owe
	owed  []T // what has been taken from each node as a whole, and not from its children
}

const (
	fanBits = 5
	fan     = 1 << fanBits
	batch   = 1024 // counts taken at once, so few that what their edges touch stays in the cache
)

// reset makes room for n counts and returns them. The caller fills them in and then calls seal.
func (c *counters[T]) reset(n int, retired T) []T {
	c.retired, c.tiers = retired, c.tiers[:0]
	for nodes := n; ; nodes = (nodes + fan - 1) / fan {
		if len(c.tiers) == cap(c.tiers) {
			c.tiers = append(c.tiers, tier[T]{})[:len(c.tiers)]
		}
		c.tiers = c.tiers[:len(c.tiers)+1]
		t := &c.tiers[len(c.tiers)-1]
		t.least = slab.Resize(t.least, (nodes+fan)/fan*fan)
		for i := nodes; i < len(t.least); i++ {
			t.least[i] = retired
		}
		if len(c.tiers) > 1 {
			t.owed = slab.Zeroed(t.owed, len(t.least))
			if nodes <= 1 {
				return c.tiers[0].least[:n]
			}
		}
	}
}

func (c *counters[T]) seal() {
	for l := 1; l < len(c.tiers); l++ {
		below, least := c.tiers[l-1].least, c.tiers[l].least
		for i := range min(len(least), len(below)/fan) {
			m := c.retired
			for _, v := range below[i*fan : (i+1)*fan] {
				m = min(m, v)
			}
			least[i] = m
		}
	}
}

// least returns the smallest count.
func (c *counters[T]) least() T { return c.tiers[len(c.tiers)-1].least[0] }

// lowerOne takes an amount from one count.
func (c *counters[T]) lowerOne(i int32, by T) {
	counts := c.tiers[0].least
	counts[i] -= by
	c.report(1, i>>fanBits, counts[i])
}

// lowerEach takes 1 from the counts in each of some ranges. Most lie within one block.
func (c *counters[T]) lowerEach(ranges []span) {
	counts, blocks := c.tiers[0].least, c.tiers[1]
	for _, r := range ranges {
		block := r.lo >> fanBits
		if (r.hi-1)>>fanBits != block {
			c.lower(r, 1)
			continue
		}
		m, part := c.retired, counts[r.lo:r.hi]
		for i := range part {
			part[i]--
			m = min(m, part[i])
		}
		m = min(blocks.least[block], m-blocks.owed[block])
		blocks.least[block] = m
		c.report(2, block>>fanBits, m)
	}
}

// lower takes an amount from each count in a range: directly at its ragged ends, and through the tier above in between.
func (c *counters[T]) lower(r span, by T) {
	for l, lo, hi := 0, r.lo, r.hi; lo < hi; l++ {
		if lo>>fanBits == hi>>fanBits {
			c.lowerSiblings(l, lo, hi, by)
			return
		}
		if lo%fan != 0 {
			c.lowerSiblings(l, lo, lo|(fan-1)+1, by)
		}
		if hi%fan != 0 {
			c.lowerSiblings(l, hi&^(fan-1), hi, by)
		}
		lo, hi = (lo+fan-1)>>fanBits, hi>>fanBits
	}
}

func (c *counters[T]) lowerSiblings(l int, lo, hi int32, by T) {
	t, m := &c.tiers[l], c.retired
	least := t.least[lo:hi]
	for i := range least {
		least[i] -= by
		m = min(m, least[i])
	}
	if l > 0 {
		for i := lo; i < hi; i++ {
			t.owed[i] += by
		}
	}
	c.report(l+1, lo>>fanBits, m)
}

// report tells node i of tier l, and its ancestors, that one of its children now has the value m.
func (c *counters[T]) report(l int, i int32, m T) {
	for ; l < len(c.tiers); l, i = l+1, i>>fanBits {
		t := &c.tiers[l]
		if m -= t.owed[i]; m >= t.least[i] {
			return
		}
		t.least[i] = m
	}
}

// take retires the first counts that are at most level, about a batch of them, and returns their positions in order.
// The result lasts until the next call.
func (c *counters[T]) take(level T) []int32 {
	return c.found[:c.takeBelow(len(c.tiers)-1, 0, level, 0)]
}

func (c *counters[T]) takeBelow(l, i int, level T, n int) int {
	t, m := &c.tiers[l], c.retired
	level += t.owed[i]
	children := (*[fan]T)(c.tiers[l-1].least[i*fan:])
	if l == 1 {
		found, retired := &c.found, c.retired
		for j, v := range children {
			found[n] = int32(i*fan + j)
			n += count(v <= level)
			if v <= level {
				v = retired
			}
			children[j], m = v, min(m, v)
		}
	} else {
		for j := range children {
			if children[j] <= level && n < batch {
				n = c.takeBelow(l-1, i*fan+j, level, n)
			}
			m = min(m, children[j])
		}
	}
	t.least[i] = m - t.owed[i]
	return n
}
