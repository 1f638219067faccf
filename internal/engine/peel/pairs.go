package peel

import (
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// pairs groups parallel links. The links between two chains form a run, in time order.
type pairs struct {
	runs    []run
	members []member // the links, run after run
	place   []int32  // of each link among the members

	// An open-addressing table of runs, counted from 1. A pair's home lies in a region that belongs to its
	// younger chain and has two cells for each of that chain's slots, so lookups stay close in memory.
	table   []int32
	regions []int32 // half of where each chain's region begins
}

type member struct {
	when      index.Time
	link, run int32
}

type run struct {
	young, old int32
	span       // in members
}

func (p *pairs) gather(links []link, x *lists) {
	p.table, p.regions = slab.Zeroed(p.table, 4*len(links)+1), x.first
	p.runs, p.place = slab.Resize(p.runs, len(links)+1)[:1], slab.Resize(p.place, len(links))
	p.runs[0] = run{} // stands for "none", and is empty
	for e, l := range links {
		young, old := max(l.a, l.b), min(l.a, l.b)
		cell := p.cell(young, old)
		if *cell == 0 {
			*cell = int32(len(p.runs))
			p.runs = append(p.runs, run{young: young, old: old})
		}
		p.place[e] = *cell
		p.runs[*cell].hi++
	}

	var total int32
	for i := range p.runs {
		r := &p.runs[i]
		r.span, total = span{total, total}, total+r.hi
	}
	p.members = slab.Resize(p.members, len(links))
	for e, i := range p.place { // which holds the link's run until here
		r := &p.runs[i]
		p.members[r.hi], p.place[e] = member{x.time[x.slots[e].a], int32(e), i}, r.hi
		r.hi++
	}
}

// between returns the run of two chains, or 0.
func (p *pairs) between(a, b int32) int32 { return *p.cell(max(a, b), min(a, b)) }

func (p *pairs) cell(young, old int32) *int32 {
	first, size := p.regions[young], p.regions[young+1]-p.regions[young]
	i := 2*int(first) + int(uint64(uint32(old)*0x9E3779B1)*uint64(2*size)>>32)
	for ; p.table[i] != 0; i++ {
		if r := &p.runs[p.table[i]]; r.young == young && r.old == old {
			break
		}
		if i == len(p.table)-1 {
			i = -1
		}
	}
	return &p.table[i]
}

// after returns the first member of s that is later than t.
func (p *pairs) after(s span, t index.Time) int32 {
	for s.lo < s.hi {
		if mid := (s.lo + s.hi) / 2; p.members[mid].when <= t {
			s.lo = mid + 1
		} else {
			s.hi = mid
		}
	}
	return s.lo
}

// near returns the members of a run that are within delta of t.
func (p *pairs) near(r int32, t index.Time, delta index.Delta) span {
	s := p.runs[r].span
	if from := t.Minus(delta); p.members[s.lo].when < from {
		s.lo = p.after(s, from-1)
	}
	if to := t.Plus(delta); s.lo < s.hi && p.members[s.hi-1].when > to {
		s.hi = p.after(s, to)
	}
	return s
}
