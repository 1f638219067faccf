package onset

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// partners is the gauge of the partner degree. It keeps the need of each slot, and links the slots of a chain that
// lead to the same partner. A removal matters only to the slots that saw that partner through the removed edge alone.
type partners struct {
	descent
	nodes []int32 // two for each edge of the window
	marks []partnerSlot
	run   run

	met       []int32 // for each node; all 0 between two uses
	metNodes  []int32 // the nodes that a walk has marked in met
	stretches []index.Interval
}

// A partnerSlot is what this gauge adds to a slot.
type partnerSlot struct {
	need       index.Delta // or the floor, if that is higher
	partner    int32
	prev, next int32 // with the same partner, or none
}

func newPartners(workers int, _ int64) solver {
	return newBands(workers, func() descender { return new(partners) })
}

func (p *partners) descend(ctx context.Context, from *graph, w peel.Window, k int, b band) error {
	p.nodes = p.nodes[:0]
	p.met = slab.Zeroed(p.met, len(from.degree))
	return p.start(ctx, from, w, k, b, p)
}

func (p *partners) startPhase() {
	if len(p.nodes) == 0 {
		p.findNodes()
	}
	p.marks = slab.Resize(p.marks, len(p.slots))
	for i, s := range p.slots {
		// The slots lie in the order of their chains, so the earlier of two twins is in the lower chain.
		partner := p.nodes[2*s.edge+count(int32(i) < s.twin)]
		p.marks[i] = partnerSlot{p.floor, partner, none, none}
	}
}

// findNodes notes the nodes of each edge, that of the lower chain first.
func (p *partners) findNodes() {
	p.nodes = slab.Resize(p.nodes, 2*len(p.window.Edges))
	for _, l := range p.links {
		p.nodes[2*l.at], p.nodes[2*l.at+1] = p.nodeOf[min(l.u, l.v)], p.nodeOf[max(l.u, l.v)]
	}
}

func (p *partners) measure(lo, hi int32) {
	latest := p.met // each partner's latest slot, plus 1
	for s := lo; s < hi; s++ {
		mark := &p.marks[s]
		mark.prev = latest[mark.partner] - 1
		if mark.prev != none {
			p.marks[mark.prev].next = s
		}
		latest[mark.partner] = s + 1
	}
	for _, mark := range p.marks[lo:hi] {
		latest[mark.partner] = 0
	}
	p.run.copyChain(p.slots, lo, hi)
	p.inspect(0, int(hi-lo))
}

func (p *partners) remove(doomed []int32) {
	for _, s := range doomed {
		p.removeSlot(s)
	}
}

func (p *partners) removeSlot(s int32) {
	p.unlink(s)
	prev, next := p.marks[s].prev, p.marks[s].next
	if prev != none {
		p.marks[prev].next = next
	}
	if next != none {
		p.marks[next].prev = prev
	}
	if prev != none && next != none && p.slots[next].time.Since(p.slots[prev].time) <= 2*p.floor+1 {
		return // every slot between the two sees one of them within the floor
	}

	// Find the first and the last slot that relied on s. One with k partners between it and s did not.
	first, last := int32(none), int32(none)
	p.walk(p.slots[s].prev, prev, p.slots[s].time, false, func(x int32) {
		if p.relied(x, s) {
			first, last = x, max(last, x)
		}
	})
	p.walk(p.slots[s].next, next, p.slots[s].time, true, func(x int32) {
		if !p.relied(x, s) {
			return
		}
		if first == none {
			first = x
		}
		last = x
	})
	if first != none {
		p.inspect(p.gather(first, last))
	}
}

// relied reports whether slot x saw the partner of slot s within its need, and only through s.
func (p *partners) relied(x, s int32) bool {
	t, need := p.slots[x].time, p.marks[x].need
	sees := func(other int32) bool {
		return other != none && max(t, p.slots[other].time).Since(min(t, p.slots[other].time)) <= need
	}
	return sees(s) && !sees(p.marks[s].prev) && !sees(p.marks[s].next) && !p.isGone(x)
}

// walk visits the slots of a chain from one on, forwards or backwards. It ends before the slot stop, at the level's
// distance from a time, or once it has met k partners.
func (p *partners) walk(from, stop int32, origin index.Time, forwards bool, visit func(x int32)) {
	p.metNodes = p.metNodes[:0]
	for x := from; x != none && x != stop && len(p.metNodes) < p.k; p.work++ {
		s := &p.slots[x]
		if max(s.time, origin).Since(min(s.time, origin)) >= p.level {
			break
		}
		visit(x)
		if partner := p.marks[x].partner; p.met[partner] == 0 {
			p.met[partner] = 1
			p.metNodes = append(p.metNodes, partner)
		}
		x = s.prev
		if forwards {
			x = s.next
		}
	}
	for _, partner := range p.metNodes {
		p.met[partner] = 0
	}
}

// gather makes the run of the slots from first to last and of all that they may need. It returns where in the run
// first is, and where last ends.
func (p *partners) gather(first, last int32) (lo, hi int) {
	slots := p.run.slots[:0]
	add := func(x int32) { slots = append(slots, x) }
	p.walk(first, none, p.slots[first].time, false, add)
	slices.Reverse(slots)
	lo = len(slots) - 1
	slots = slots[:lo]
	for x := first; x != last; x = p.slots[x].next {
		add(x)
	}
	hi = len(slots) + 1
	p.walk(last, none, p.slots[last].time, true, add)

	p.run.slots = slots
	p.run.times = slab.Resize(p.run.times, len(slots))
	for i, x := range slots {
		p.run.times[i] = p.slots[x].time
	}
	return lo, hi
}

// inspect measures the needs of the run's slots from lo up to hi. A slot must reach both ends of some stretch with k
// partners, and the best is the last stretch whose middle lies before it, or the next.
func (p *partners) inspect(lo, hi int) {
	stretches := p.findStretches()
	next := 0
	for i, s := range p.run.slots[lo:hi] {
		t := p.run.times[lo+i]
		for next < len(stretches) && t > middleOf(stretches[next]) {
			next++
		}
		need := Never
		if next > 0 {
			need = t.Since(stretches[next-1].From)
		}
		if next < len(stretches) {
			need = min(need, stretches[next].To.Since(t))
		}
		if need > p.marks[s].need && p.inBody(p.slots[s].edge) {
			p.marks[s].need = need
			p.report(s, need)
		}
	}
}

func middleOf(in index.Interval) index.Time { return in.From + index.Time(in.To.Since(in.From)/2) }

// findStretches returns, in time order, the stretches of the run that hold k partners and cannot be shortened.
func (p *partners) findStretches() []index.Interval {
	slots, times, met := p.run.slots, p.run.times, p.met
	stretches := p.stretches[:0]
	left, different := 0, 0
	for right, s := range slots {
		partner := p.marks[s].partner
		different += int(count(met[partner] == 0))
		met[partner]++
		for different == p.k {
			leaving := p.marks[slots[left]].partner
			met[leaving]--
			if met[leaving] == 0 {
				different--
				stretches = append(stretches, index.Interval{From: times[left], To: times[right]})
			}
			left++
		}
	}
	for _, s := range slots[left:] {
		met[p.marks[s].partner] = 0
	}
	p.stretches = stretches
	return stretches
}
