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

// A queue gives out entries with the highest need first. It spreads a range of needs evenly over buckets, and keeps
// only the highest bucket in order. No entry may be added above that bucket.
type queue struct {
	floor   index.Delta // all needs are above it
	shift   uint
	buckets [][]entry // those not opened yet
	heap    []entry   // the open bucket
	added   int       // since the reset
}

// reset empties the queue, and prepares it for needs from above floor up to top, of some number of slots.
func (q *queue) reset(floor, top index.Delta, slots int) {
	const slotsPerBucket, mostBits = 64, 12
	bucketBits := min(mostBits, bits.Len(uint(slots/slotsPerBucket)))
	q.floor = floor
	q.shift = uint(max(0, bits.Len64(uint64(top-floor))-bucketBits))
	if q.buckets == nil {
		q.buckets = make([][]entry, 1<<mostBits)
	}
	q.buckets = q.buckets[:(top-floor)>>q.shift+1]
	for i := range q.buckets {
		q.buckets[i] = q.buckets[i][:0]
	}
	q.heap, q.added = q.heap[:0], 0
}

func (q *queue) add(e entry) {
	q.added++
	if b := int((e.need - q.floor) >> q.shift); b < len(q.buckets) {
		q.buckets[b] = append(q.buckets[b], e)
	} else {
		q.addToHeap(e)
	}
}

// open takes the highest bucket off the queue. The caller puts the entries that it still wants on the heap.
func (q *queue) open() []entry {
	last := len(q.buckets) - 1
	bucket := q.buckets[last]
	q.buckets = q.buckets[:last]
	return bucket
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
