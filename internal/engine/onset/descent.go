package onset

import (
	"context"
	"math"
	"math/bits"
	"slices"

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
	graph           // with chains for nodes
	nodeOf  []int32 // each of those chains
	band    band
	window  peel.Window
	k       int
	hasHalo bool

	// slots lie node by node, in time order. A chain is a run of one node's slots with no gap as wide as the level at
	// the start of the phase. Slots of different chains do not matter to each other.
	slots  []slot
	gone   bitset
	before []int32 // for each word of gone, how many slots remain before it

	level, floor index.Delta
	queue        queue
	doomed       []int32 // slots that have gone, and are still linked
	spare        []int32
	results      []result // not saved yet
	work         int      // slots visited since the last look at the context
	touched      int32    // keeps the compiler from dropping reads that only fill the cache
}

type slot struct {
	time       index.Time
	twin       int32 // the edge's other slot
	edge       int32 // its position in the window
	prev, next int32 // in the chain, or none
}

const none = -1

type result struct {
	onset index.Delta
	edge  int32
}

// A gauge measures needs, and reports those above the floor to the descent.
type gauge interface {
	// startPhase is called once the slots have their places for a phase.
	startPhase()
	// measure looks at the chain of the slots from lo up to hi.
	measure(lo, hi int32)
	// remove unlinks some doomed slots, and looks at those that had relied on them.
	remove(doomed []int32)
}

// start does the work of a [descender].
func (d *descent) start(ctx context.Context, from *graph, w peel.Window, k int, b band, g gauge) error {
	d.window, d.k, d.band, d.level = w, k, b, b.hi+1
	d.doomed, d.results = d.doomed[:0], d.results[:0]
	d.hasHalo = w.Hi-w.Lo < len(w.Edges)
	if len(w.Edges) > 0 && b.hi < w.Edges[len(w.Edges)-1].T.Since(w.Edges[0].T)/2 {
		d.nodeOf = d.splitIntoChains(from, w, b.hi, d.nodeOf)
		d.thin(w, k)
	} else {
		d.nodeOf = d.copyOf(from, d.nodeOf) // few gaps are so wide
	}
	d.placeSlots()

	// The floor is a share of the level. A large k makes many entries of each removal, and so begins with a small step.
	share := min(max(math.Exp2(-24/float64(k)), leastShare), mostShare)
	bottom := max(b.lo, 1) - 1
	for d.level > bottom && len(d.slots) > 0 {
		d.floor = max(min(index.Delta(float64(d.level)*share), d.level-1), bottom)
		if err := d.phase(ctx, g); err != nil {
			return err
		}
		d.saveResults()
		if d.level < b.lo {
			return nil // the edges that are left belong to a lower band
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

const leastShare, mostShare = 1.0 / 256, 0.98

// nextShare lengthens the step if a phase's pass over the slots cost more than its queue, and shortens it otherwise.
func nextShare(share float64, entries, slots int) float64 {
	switch {
	case entries < slots/4:
		return max(share*share, leastShare)
	case entries > slots:
		return min(math.Sqrt(share), mostShare)
	}
	return share
}

func (d *descent) inBody(edge int32) bool { return inBody(d.window.Lo, d.window.Hi, edge) }

func (d *descent) isGone(s int32) bool { return d.gone.has(s) }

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
		if len(d.results) > checkEvery {
			d.saveResults()
		}
		if !d.doomNeediest() {
			d.level = d.floor
			return nil
		}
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
	if !d.hasHalo {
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
	twin := d.slots[s].twin
	d.gone.set(s)
	d.gone.set(twin)
	d.doomed = append(d.doomed, s, twin)
	d.results = append(d.results, result{d.level, d.slots[s].edge})
}

// saveResults writes the grades that have been found. They lie all over memory, which costs less for many at once.
func (d *descent) saveResults() {
	for _, r := range d.results {
		if r.onset <= d.band.hi && d.inBody(r.edge) {
			d.window.Numbers[r.edge] = gradeOf(r.onset, d.window.Delta)
		}
	}
	d.results = d.results[:0]
}

// cascade removes the doomed slots, and then those that this dooms, until there are none.
func (d *descent) cascade(ctx context.Context, g gauge) error {
	for len(d.doomed) > 0 {
		round := d.doomed
		d.doomed = d.spare[:0]
		for some := range slices.Chunk(round, fetchAtOnce) {
			for _, s := range some {
				d.fetch(s)
			}
			g.remove(some)
			if err := d.pace(ctx, len(some)*d.k); err != nil {
				return err
			}
		}
		d.spare = round
	}
	return nil
}

// pace counts the slots that were visited, and now and then looks at the context.
func (d *descent) pace(ctx context.Context, visited int) error {
	d.work += visited
	if d.work < 64*checkEvery {
		return nil
	}
	d.work = 0
	return ctx.Err()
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

// doomNeediest lowers the level to the highest need in the queue, and dooms the slots that have it. It reports whether
// there were any.
func (d *descent) doomNeediest() bool {
	q := &d.queue
	for len(d.doomed) == 0 {
		if len(q.heap) == 0 {
			if !q.refill(d.gone) {
				return false
			}
			d.fetchHeap()
		}
		d.level = q.heap[0].need
		for len(q.heap) > 0 && q.heap[0].need == d.level {
			d.doom(q.pop().slot)
		}
	}
	return true
}

// Most of a descent's time goes to waiting for slots to come from memory. Reading those that will soon be needed, in a
// loop that does nothing else, lets many come at once. fetchAtOnce is about as many places as the cache then holds.
const fetchAtOnce = 128

// fetchHeap fetches the surroundings of the edges that are about to go.
func (d *descent) fetchHeap() {
	soon := d.queue.heap[:min(len(d.queue.heap), fetchAtOnce)]
	for _, e := range soon {
		d.fetch(e.slot)
	}
	for _, e := range soon {
		d.fetch(d.slots[e.slot].twin)
	}
}

// fetch reads the slots around one.
func (d *descent) fetch(s int32) {
	const step, widest = 2, 16 // two slots fit in a line of the cache
	reach := min(d.k+1, widest)
	near := d.slots[max(int(s)-reach, 0):min(int(s)+reach+1, len(d.slots))]
	touched := d.touched
	for i := 0; i < len(near); i += step {
		touched += near[i].next
	}
	d.touched = touched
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
