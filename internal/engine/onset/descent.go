package onset

import (
	"context"
	"math"
	"math/bits"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// A descent finds the onsets of cores and of partner cores.
//
// A slot is one end of an edge, and its need is the smallest Δ within which it sees k edges, or k partners, at its
// node. Needs only grow as edges go. So the neediest slot goes first, with its edge, and its need is the new level. A
// slot whose need then grows to the level or beyond goes at that same level.
//
// Keeping every need up to date would be wasteful, since most lie far below the level. So the descent goes in phases,
// each down to a floor, and follows only the needs above the floor. A phase begins by closing the gaps that removed
// slots have left, and by measuring all needs in one pass.
type descent struct {
	graph
	window peel.Window
	k      int

	// slots lie node by node, in time order. A chain is a run of one node's slots with no gap as wide as the level at
	// the start of the phase. Slots of different chains do not matter to each other.
	slots  []slot
	gone   []uint64 // a bit for each slot
	before []int32  // for each word of gone, how many slots remain before it

	level, floor index.Delta
	queue        queue
	doomed       []int32 // slots that have gone, and are still linked
	spare        []int32
	touched      int32 // keeps the compiler from dropping reads that only fill the cache
}

type slot struct {
	time       index.Time
	twin       int32 // the edge's other slot
	edge       int32 // its position in the window
	prev, next int32 // in the chain, or none
}

const none = -1

// A gauge measures needs, and reports those above the floor to the descent.
type gauge interface {
	// startPhase is called once the slots have their places for a phase.
	startPhase()
	// measure looks at the chain of the slots from lo up to hi.
	measure(lo, hi int32)
	// remove unlinks some doomed slots, and looks at those that had relied on them.
	remove(ctx context.Context, doomed []int32) error
}

// descend implements [solver.solve].
func (d *descent) descend(ctx context.Context, w peel.Window, k int, g gauge) error {
	d.window, d.k, d.level = w, k, w.Delta+1
	d.doomed = d.doomed[:0]
	d.build(w)
	d.thin(w, k)
	d.placeSlots()

	// The floor is a share of the level. A large k makes many entries of each removal, and so begins with a small step.
	share := 1 - 1/math.Sqrt(float64(k))
	for d.level > 0 && len(d.slots) > 0 {
		d.floor = min(index.Delta(float64(d.level)*share), d.level-1)
		if err := d.phase(ctx, g); err != nil {
			return err
		}
		share = nextShare(share, d.queue.added, len(d.slots))
		d.compact()
	}
	for _, s := range d.slots {
		if d.inBody(s.edge) {
			w.Numbers[s.edge] = gradeOf(0, w.Delta)
		}
	}
	return nil
}

// nextShare lengthens the step if a phase's pass over the slots cost more than its queue, and shortens it otherwise.
func nextShare(share float64, entries, slots int) float64 {
	switch {
	case entries < slots/8:
		return max(share*share, 1.0/16)
	case entries > slots/2:
		return min(math.Sqrt(share), 0.98)
	}
	return share
}

func (d *descent) inBody(edge int32) bool { return inBody(d.window.Lo, d.window.Hi, edge) }

func (d *descent) isGone(s int32) bool { return d.gone[s>>6]>>(s&63)&1 != 0 }

// placeSlots makes the slots of the graph's links, with one chain for each node.
func (d *descent) placeSlots() {
	next := d.degree
	var total int32
	for node, degree := range d.degree {
		next[node] = total
		total += degree
	}
	slots := slab.Resize(d.slots, int(total))
	for _, l := range d.links {
		a, b, t := next[l.u], next[l.v], d.window.Edges[l.at].T
		next[l.u]++
		next[l.v]++
		slots[a] = slot{t, b, l.at, a - 1, a + 1}
		slots[b] = slot{t, a, l.at, b - 1, b + 1}
	}
	var start int32
	for _, end := range next {
		if end > start {
			slots[start].prev, slots[end-1].next = none, none
		}
		start = end
	}
	d.slots = slots
	d.gone = slab.Zeroed(d.gone, (len(slots)+63)/64)
}

// compact closes the gaps among the slots, and cuts the chains where the level no longer joins them.
func (d *descent) compact() {
	slots, gone := d.slots, d.gone
	if used := len(slots) % 64; used > 0 {
		gone[len(gone)-1] |= math.MaxUint64 << used
	}
	before := slab.Resize(d.before, len(gone))
	var total int32
	for i, word := range gone {
		before[i] = total
		total += int32(bits.OnesCount64(^word))
	}

	var n int32
	var last index.Time
	for i, word := range gone {
		for left := ^word; left != 0; left &= left - 1 {
			s := &slots[i*64+bits.TrailingZeros64(left)]
			twin := before[s.twin>>6] + int32(bits.OnesCount64(^gone[s.twin>>6]&(1<<(s.twin&63)-1)))
			cut := -(count(s.prev == none) | count(s.time.Since(last) >= d.level)) // none, or else 0
			last = s.time
			slots[n] = slot{last, twin, s.edge, (n - 1) | cut, none}
			if n > 0 {
				slots[n-1].next = n | cut
			}
			n++
		}
	}
	d.slots, d.before = slots[:n], before
	d.gone = slab.Zeroed(gone, (int(n)+63)/64)
}

// phase lowers the level to the floor. It stops before that if the queue outgrows the slots.
func (d *descent) phase(ctx context.Context, g gauge) error {
	d.queue.reset(d.floor, d.level, len(d.slots))
	d.measureAll(g)
	limit := d.queue.added + len(d.slots)
	for {
		if err := d.cascade(ctx, g); err != nil {
			return err
		}
		if d.queue.added > limit {
			return nil
		}
		e, found := d.neediest()
		if !found {
			d.level = d.floor
			return nil
		}
		d.level = e.need
		d.doom(e.slot)
	}
}

// measureAll reports the needs of the body's slots. A slot of the halo needs the onset that it came with.
func (d *descent) measureAll(g gauge) {
	g.startPhase()
	var lo int32
	for i := range d.slots {
		if d.slots[i].next == none {
			g.measure(lo, int32(i+1))
			lo = int32(i + 1)
		}
	}
	if d.window.Hi-d.window.Lo == len(d.window.Edges) {
		return
	}
	for i, s := range d.slots {
		if !d.inBody(s.edge) && int32(i) < s.twin {
			d.report(int32(i), onsetOf(d.window.Numbers[s.edge], d.window.Delta))
		}
	}
}

// report takes note that a slot needs at least some Δ.
func (d *descent) report(s int32, need index.Delta) {
	switch {
	case need >= d.level:
		d.doom(s)
	case need > d.floor:
		d.queue.add(entry{need, s})
	}
}

// doom lets a slot's edge go at the level, unless it has gone already.
func (d *descent) doom(s int32) {
	if d.isGone(s) {
		return
	}
	twin, edge := d.slots[s].twin, d.slots[s].edge
	d.gone[s>>6] |= 1 << (s & 63)
	d.gone[twin>>6] |= 1 << (twin & 63)
	d.doomed = append(d.doomed, s, twin)
	if d.inBody(edge) {
		d.window.Numbers[edge] = gradeOf(d.level, d.window.Delta)
	}
}

// cascade removes the doomed slots, and then those that this dooms, until there are none.
func (d *descent) cascade(ctx context.Context, g gauge) error {
	for len(d.doomed) > 0 {
		round := d.doomed
		d.doomed = d.spare[:0]
		if err := g.remove(ctx, round); err != nil {
			return err
		}
		d.spare = round
	}
	return nil
}

// unlink takes a slot out of its chain. The slot keeps its own links, which then lead to the two sides of its gap.
func (d *descent) unlink(s int32) {
	prev, next := d.slots[s].prev, d.slots[s].next
	if prev != none {
		d.slots[prev].next = next
	}
	if next != none {
		d.slots[next].prev = prev
	}
}

// neediest returns the highest entry whose slot is still there.
func (d *descent) neediest() (e entry, found bool) {
	for {
		for len(d.queue.heap) > 0 {
			if e := d.queue.pop(); !d.isGone(e.slot) {
				return e, true
			}
		}
		if len(d.queue.buckets) == 0 {
			return entry{}, false
		}
		d.openBucket()
	}
}

// openBucket orders the queue's next bucket. It reads the slots that are about to go in loops of their own, so that
// many come from memory at once.
func (d *descent) openBucket() {
	bucket := d.queue.open()
	kept := 0
	for _, e := range bucket {
		bucket[kept] = e
		kept += int(count(!d.isGone(e.slot)))
	}
	bucket = bucket[:kept]
	slots, last := d.slots, int32(len(d.slots)-1)
	var touched int32
	for _, e := range bucket {
		touched += slots[max(e.slot-1, 0)].twin + slots[min(e.slot+1, last)].next
	}
	for _, e := range bucket {
		twin := slots[e.slot].twin
		touched += slots[max(twin-1, 0)].twin + slots[min(twin+1, last)].next
	}
	d.touched = touched
	for _, e := range bucket {
		d.queue.addToHeap(e)
	}
}

// A run is some consecutive slots of a chain, copied out of its links.
type run struct {
	slots []int32
	times []index.Time
}

func (r *run) resize(n int) {
	r.slots, r.times = slab.Resize(r.slots, n), slab.Resize(r.times, n)
}

// copyChain makes it the run of the slots from lo up to hi.
func (r *run) copyChain(slots []slot, lo, hi int32) {
	r.resize(int(hi - lo))
	for i := range r.slots {
		r.slots[i], r.times[i] = lo+int32(i), slots[int(lo)+i].time
	}
}
