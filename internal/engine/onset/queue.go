package onset

import (
	"math/bits"

	"github.com/kdelta-db/kdelta/index"
)

// An entry says that a slot needs at least some Δ. Needs only grow, so an entry never becomes false.
type entry struct {
	need index.Delta
	slot int32
}

// A queue gives out entries with the highest need first. It spreads a range of needs evenly over coarse buckets, and the
// highest of these over fine ones. Only the highest fine bucket is kept in order. No entry may be added above that one.
type queue struct {
	coarse, fine tier
	heap         []entry
	added        int // since the reset
}

// A tier is a row of buckets of equal width.
type tier struct {
	least   index.Delta // the lowest need of the first bucket
	shift   uint        // the logarithm of the width
	buckets [][]entry   // those not opened yet
}

// reset prepares the tier for about n entries, whose needs lie from least up to least+reach.
func (t *tier) reset(least, reach index.Delta, n int) {
	const entriesPerBucket, mostBits = 16, 8
	bucketBits := min(mostBits, bits.Len(uint(n/entriesPerBucket)))
	t.least = least
	t.shift = uint(max(0, bits.Len64(uint64(reach))-bucketBits))
	if t.buckets == nil {
		t.buckets = make([][]entry, 1<<mostBits)
	}
	t.buckets = t.buckets[:reach>>t.shift+1]
	for i := range t.buckets {
		t.buckets[i] = t.buckets[i][:0]
	}
}

// add reports whether the entry's bucket is still there to take it.
func (t *tier) add(e entry) bool {
	b := uint64(e.need-t.least) >> (t.shift & 63)
	if b >= uint64(len(t.buckets)) {
		return false
	}
	t.buckets[b] = append(t.buckets[b], e)
	return true
}

// open takes the highest bucket off the tier, and returns those of its entries whose slots have not gone.
func (t *tier) open(gone bitset) []entry {
	last := len(t.buckets) - 1
	bucket := t.buckets[last]
	t.buckets = t.buckets[:last]
	kept := 0
	for _, e := range bucket {
		bucket[kept] = e
		kept += int(count(!gone.has(e.slot)))
	}
	return bucket[:kept]
}

// reset empties the queue, and prepares it for the needs of some number of slots, from floor up to top.
func (q *queue) reset(floor, top index.Delta, slots int) {
	q.coarse.reset(floor, top-floor, slots/16)
	q.fine.buckets = q.fine.buckets[:0]
	q.heap, q.added = q.heap[:0], 0
}

func (q *queue) add(e entry) {
	q.added++
	if !q.coarse.add(e) && !q.fine.add(e) {
		q.addToHeap(e)
	}
}

// refill moves the next fine bucket that has entries to the heap, which must be empty. It reports whether there was one.
func (q *queue) refill(gone bitset) bool {
	for len(q.heap) == 0 {
		switch {
		case len(q.fine.buckets) > 0:
			for _, e := range q.fine.open(gone) {
				q.addToHeap(e)
			}
		case len(q.coarse.buckets) > 0:
			bucket := q.coarse.open(gone)
			width := index.Delta(1) << q.coarse.shift
			q.fine.reset(q.coarse.least+width*index.Delta(len(q.coarse.buckets)), width-1, len(bucket))
			for _, e := range bucket {
				q.fine.add(e)
			}
		default:
			return false
		}
	}
	return true
}

func (q *queue) addToHeap(e entry) {
	q.heap = append(q.heap, e)
	q.rise(len(q.heap)-1, e)
}

// rise puts an entry at a free place of the heap, or as far above it as it belongs.
func (q *queue) rise(at int, e entry) {
	heap := q.heap
	for at > 0 && heap[(at-1)/2].need < e.need {
		heap[at] = heap[(at-1)/2]
		at = (at - 1) / 2
	}
	heap[at] = e
}

// pop takes the highest entry off the heap. The hole sinks to the bottom first, which needs no branch on the data.
func (q *queue) pop() entry {
	heap := q.heap
	top, last := heap[0], len(heap)-1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += int(count(heap[child+1].need > heap[child].need))
		heap[hole] = heap[child]
		hole = child
	}
	q.rise(hole, heap[last])
	q.heap = heap[:last]
	return top
}

// A bitset has a bit for each slot.
type bitset []uint64

func (b bitset) has(s int32) bool { return b[s>>6]>>(s&63)&1 != 0 }

func (b bitset) set(s int32) { b[s>>6] |= 1 << (s & 63) }
