package peel

import (
	"context"
	"math"

	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// core peels by Δ-degree. Neighbouring slots with the same window form a group and share one counter of the
// edges left in that window. That absorbs tied times, and with an infinite Δ it is the linear algorithm for
// static cores. When a counter falls to the level, the group goes with its body edges. So an edge's number is the
// lower of the levels at which its two groups went.
type core struct {
	chains
	lists
	groups []group // with one more, which marks the end of the slots and has gone from the start
	far    []int32 // the group at the other end of each slot's edge; for a halo edge, that last group
	left   counters[int32]
	halo   caps
	losses []span // ranges of counters that are yet to be lowered
}

type group struct {
	first int32 // slot
	sees  span  // the groups whose windows hold this one's slots
	level int32 // at which it went, or present
}

const present = math.MaxInt32

func (c *core) Weigh(ctx context.Context, w Window) error {
	if err := c.chains.build(ctx, w, 0); err != nil {
		return err
	}
	c.lists.build(&c.chains, w)
	for i := w.Lo; i < w.Hi; i++ {
		w.Numbers[i] = int64(min(c.window[c.slots[i].a].len(), c.window[c.slots[i].b].len()))
	}
	return nil
}

func (c *core) Peel(ctx context.Context, w Window) error {
	level := max(1, w.Floor-1)
	if err := c.chains.build(ctx, w, level); err != nil {
		return err
	}
	c.thin(w, level)
	c.lists.build(&c.chains, w)
	if err := ctx.Err(); err != nil {
		return err
	}
	body := c.body(w)
	c.group()
	c.join(body)
	c.halo.fill(w, c.links, body)

	for remaining := int(body.len()); remaining > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		level = max(level, min(int64(c.left.least()), c.halo.next()))
		c.losses = c.losses[:0]
		remaining -= c.remove(c.left.take(int32(level)), int32(level))
		for c.halo.next() <= level {
			l := c.links[c.halo.pop()]
			c.losses = append(c.losses, c.groups[l.a].sees, c.groups[l.b].sees)
		}
		c.left.lowerEach(c.losses)
	}
	for _, l := range c.links[body.lo:body.hi] {
		w.Numbers[l.at] = int64(min(c.groups[l.a].level, c.groups[l.b].level))
	}
	return nil
}

// group forms the groups and fills their counters. It leaves each slot's own group in far.
func (c *core) group() {
	windows := c.window
	groups, own := slab.Resize(c.groups, len(windows)+1), slab.Resize(c.far, len(windows))[:len(windows)]
	n, previous := 0, span{}
	for s, window := range windows {
		groups[n].first = int32(s)
		n += count((window.lo^previous.lo)|(window.hi^previous.hi) != 0)
		own[s], previous = int32(n-1), window
	}
	groups[n] = group{first: int32(len(windows))}
	c.groups, c.far = groups[:n+1], own

	counts := c.left.reset(n, math.MaxInt32)
	for i := range counts {
		g := &groups[i]
		window := windows[g.first]
		counts[i], g.sees, g.level = window.len(), span{own[window.lo], own[window.hi-1] + 1}, present
	}
	c.left.seal()
}

// join tells each slot its far group. From here on, links name groups in place of chains.
func (c *core) join(body span) {
	far, links, none := c.far, c.links[:len(c.slots)], int32(len(c.groups)-1)
	for e, s := range c.slots {
		a, b := far[s.a], far[s.b]
		links[e].a, links[e].b = a, b
		if !body.holds(e) {
			a, b = none, none
		}
		far[s.a], far[s.b] = b, a
	}
}

// remove lets groups go at a level, and returns how many edges went with them. It only notes the losses at the far
// ends, so that no branch waits for a far group to come from memory.
func (c *core) remove(doomed []int32, level int32) int {
	groups, slots := c.groups, 0
	for _, g := range doomed {
		slots += int(groups[g+1].first - groups[g].first)
	}
	losses, n := slab.Resize(c.losses, slots), 0
	for _, i := range doomed {
		g, before := &groups[i], n
		g.level = level
		for _, far := range c.far[g.first:groups[i+1].first] {
			losses[n] = groups[far].sees
			n += count(groups[far].level == present)
		}
		if (g.sees.len()-1)*int32(count(n > before)) != 0 {
			c.left.lower(g.sees, int32(n-before))
		}
	}
	c.losses = losses[:n]
	return n
}
