package kernel

import (
	"context"
	"math"
)

// core peels by Δ-degree. Neighbouring slots with the same window form a group and share one counter of the
// edges left in that window. That absorbs tied times, and with an infinite Δ it is the linear algorithm for
// static cores. When a counter falls to the level, the group's edges go.
type core struct {
	chains
	lists
	groups  []group // with one more, which marks the end of the slots
	groupOf []int32 // of each slot
	left    counters[int32]
}

type group struct {
	first int32 // slot
	sees  span  // the groups whose windows hold this one's slots
}

func (c *core) Weigh(ctx context.Context, w Window) error {
	if err := c.chains.build(ctx, w, 0); err != nil {
		return err
	}
	c.lists.build(&c.chains, w.Delta)
	for e, l := range c.links {
		if l.state == live {
			w.Numbers[l.at] = int64(min(c.window[c.slot[2*e]].len(), c.window[c.slot[2*e+1]].len()))
		}
	}
	return nil
}

func (c *core) Peel(ctx context.Context, w Window) error {
	level := max(1, w.Floor-1)
	if err := c.chains.build(ctx, w, level); err != nil {
		return err
	}
	c.thin(level)
	c.lists.build(&c.chains, w.Delta)
	if err := ctx.Err(); err != nil {
		return err
	}
	c.group()

	links, steps := c.links, 0
	for halo, body := capsOf(w, links); body > 0; {
		level = max(level, min(int64(c.left.least()), halo.next()))
		for ; halo.next() <= level; halo = halo[1:] {
			c.remove(&links[halo[0].edge])
		}
		for _, g := range c.left.take(int32(level)) {
			for _, end := range c.end[c.groups[g].first:c.groups[g+1].first] {
				if l := &links[end/2]; l.state == live {
					w.Numbers[l.at] = level
					body--
					c.remove(l)
				}
			}
			if steps++; steps%checkEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}

// group forms the groups and fills their counters. From here on, links name groups in place of chains.
func (c *core) group() {
	c.groups, c.groupOf = resize(c.groups, len(c.end)+1), resize(c.groupOf, len(c.end))
	groups, groupOf := c.groups, c.groupOf
	n, previous := 0, span{}
	for s, window := range c.window {
		groups[n].first = int32(s)
		n += count(window.lo != previous.lo) | count(window.hi != previous.hi)
		groupOf[s], previous = int32(n-1), window
	}
	groups[n].first = int32(len(c.end))

	counts := c.left.reset(n, math.MaxInt32)
	for g := range counts {
		window := c.window[groups[g].first]
		counts[g], groups[g].sees = window.len(), span{groupOf[window.lo], groupOf[window.hi-1] + 1}
	}
	c.left.seal()
	for e := range c.links {
		c.links[e].chain = [2]int32{groupOf[c.slot[2*e]], groupOf[c.slot[2*e+1]]}
	}
}

func (c *core) remove(l *link) {
	l.state = gone
	for _, g := range l.chain {
		if sees := c.groups[g].sees; sees.len() == 1 {
			c.left.lowerOne(g, 1)
		} else {
			c.left.lower(sees.lo, sees.hi)
		}
	}
}
