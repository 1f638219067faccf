package peel

import (
	"context"
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// dense peels a truss without listing its triangles. It finds those of a link by walking the shorter of the link's
// two windows and looking up the run that would close each. Its leads name members in place of links.
type dense struct {
	*graph
	pairs
	delta   index.Delta
	closers []closer // of each chain
	support []int64  // of each member, when last counted
	steps   []int64  // what to add to the support of each member and of all after it
	present []uint8  // 1 for each member that has not gone
	visited []int32  // for each run, the last member whose removal dealt with it, counted from 1
	left    supports
}

// A closer tells how the window at hand leads to a chain.
type closer struct {
	slot int32 // the one passed last that leads there
	span       // that slot's member and the rest of its run, less some that are beyond the window
}

func (d *dense) weigh(ctx context.Context, g *graph, w Window) error {
	if err := d.countSupports(ctx, g, w); err != nil {
		return err
	}
	body := d.body(w)
	for e := body.lo; e < body.hi; e++ {
		w.Numbers[d.links[e].at] = d.support[d.place[e]]
	}
	return nil
}

// peel numbers the body, from a level on. Links that have gone slow every walk, so it rebuilds without them whenever
// they are half of all.
func (d *dense) peel(ctx context.Context, g *graph, w Window, level int64) error {
	if err := d.countSupports(ctx, g, w); err != nil {
		return err
	}
	all, work := int(d.body(w).len()), pacer(0)
	for {
		body := d.body(w)
		d.halo.fill(w, d.links, body)
		d.visited = slab.Zeroed(d.visited, len(d.runs))
		d.left.reset(d.support[:len(d.links)])
		remaining := int(body.len())
		remove := func(member int32) error {
			if !work.due(d.remove(member)) {
				return nil
			}
			return w.reached(ctx, peelingTriangles, all-remaining, all)
		}
		for goal := max(0, remaining-len(d.links)/2-1); remaining > goal; {
			level = max(level, min(d.left.least(), d.halo.next()))
			for d.halo.next() <= level {
				if err := remove(d.place[d.halo.pop()]); err != nil {
					return err
				}
			}
			for _, m := range d.left.take(level) {
				e := d.members[m].link
				if !body.holds(int(e)) {
					continue
				}
				w.Numbers[d.links[e].at] = level
				remaining--
				if err := remove(m); err != nil {
					return err
				}
			}
		}
		if remaining == 0 {
			return nil
		}
		d.compact(w)
	}
}

func (d *dense) index() {
	d.gather(d.links, &d.lists)
	d.present = slab.Resize(d.present, len(d.links))
	for e, l := range d.links {
		s, m := d.slots[e], d.place[e]
		d.leads[s.a], d.leads[s.b], d.present[m] = lead{m, l.b}, lead{m, l.a}, 1
	}
}

func (d *dense) countSupports(ctx context.Context, g *graph, w Window) error {
	delta := w.Delta
	d.graph, d.delta = g, delta
	d.index()
	d.support, d.steps = slab.Zeroed(d.support, len(d.links)), slab.Zeroed(d.steps, len(d.links)+1)
	d.closers = slab.Resize(d.closers, len(d.size))
	leads, closers, support, steps := d.leads, d.closers, d.support, d.steps
	for i := range closers {
		closers[i].slot = math.MaxInt32
	}
	work := pacer(0)
	for s := len(d.walk) - 1; s >= 0; s-- {
		first, walk, hi, to := leads[s], d.walk[s], d.window[s].hi, d.time[s].Plus(delta)
		var triangles int64
		for _, second := range leads[walk.lo:walk.hi] {
			if c := &closers[second.far]; c.slot < hi {
				for d.members[c.hi-1].when > to {
					c.hi--
				}
				triangles += int64(c.len())
				support[second.link] += int64(c.len())
				steps[c.lo]++
				steps[c.hi]--
			}
		}
		support[first.link] += triangles
		c := &closers[first.far]
		if c.slot >= hi {
			c.hi = first.link + 1
		}
		c.slot, c.lo = int32(s), first.link
		if work.due(walk.len()) {
			if err := w.reached(ctx, findingTriangles, len(d.walk)-s, len(d.walk)); err != nil {
				return err
			}
		}
	}
	var sum int64
	for m := range support {
		sum += steps[m]
		support[m] += sum
	}
	return nil
}

// compact keeps the links that have not gone.
func (d *dense) compact(w Window) {
	n, links, support := 0, d.links, d.steps
	clear(d.size)
	for e, l := range links {
		m := d.place[e]
		links[n], support[n] = l, d.left.at(m)
		d.size[l.a] += int32(d.present[m])
		d.size[l.b] += int32(d.present[m])
		n += int(d.present[m])
	}
	d.links = links[:n]
	d.lists.build(&d.chains, w)
	d.index()
	for e, m := range d.place {
		d.support[m] = support[e]
	}
}

// remove takes a member's triangles from the support of the others. It returns how many slots and members it visited.
func (d *dense) remove(m int32) (work int32) {
	d.present[m] = 0
	e, t := d.members[m].link, d.members[m].when
	walk, other := d.window[d.slots[e].a], d.links[e].b
	if b := d.window[d.slots[e].b]; b.len() < walk.len() {
		walk, other = b, d.links[e].a
	}
	work = walk.len()
	for _, second := range d.leads[walk.lo:walk.hi] {
		if d.present[second.link] == 0 {
			continue
		}
		own := d.members[second.link].run
		if d.visited[own] == m+1 {
			continue
		}
		d.visited[own] = m + 1
		if closing := d.between(other, second.far); closing != 0 {
			a, b := d.near(own, t, d.delta), d.near(closing, t, d.delta)
			d.lowerAgainst(a, b)
			d.lowerAgainst(b, a)
			work += a.len() + b.len()
		}
	}
	return work
}

// lowerAgainst takes from each member of a the number of members of b within Δ of it.
func (d *dense) lowerAgainst(a, b span) {
	members, present := d.members, d.present
	lo, hi, near := b.lo, b.lo, 0
	for i := a.lo; i < a.hi; i++ {
		if present[i] == 0 {
			continue
		}
		for to := members[i].when.Plus(d.delta); hi < b.hi && members[hi].when <= to; hi++ {
			near += int(present[hi])
		}
		for from := members[i].when.Minus(d.delta); lo < hi && members[lo].when < from; lo++ {
			near -= int(present[lo])
		}
		if near > 0 {
			d.left.lower(i, int64(near))
		}
	}
}
