package peel

import (
	"github.com/kdelta-db/kdelta/internal/base/radix"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// caps is the queue of the halo links that go at a known level, lowest cap first.
type caps struct {
	bounds       []int64
	links        []link
	queue, spare []uint64 // links, in the lower 32 bits
	done         int
}

func (q *caps) fill(w Window, links []link, body span) {
	q.bounds, q.links, q.queue, q.done = w.Numbers, links, q.queue[:0], 0
	for _, side := range [2]span{{0, body.lo}, {body.hi, int32(len(links))}} {
		for e := side.lo; e < side.hi; e++ {
			if w.Numbers[links[e].at] != Unbounded {
				q.queue = append(q.queue, uint64(e))
			}
		}
	}
	q.spare = slab.Resize(q.spare, len(q.queue))
	for _, shift := range [2]int{0, 32} { // a cap has two halves to sort by
		for i, item := range q.queue {
			q.queue[i] = uint64(q.capOf(item))>>shift<<32 | uint64(uint32(item))
		}
		q.queue, q.spare = radix.Sort(q.queue, q.spare)
	}
}

func (q *caps) capOf(item uint64) int64 { return q.bounds[q.links[uint32(item)].at] }

// next returns the lowest cap, or [Unbounded] if none is left.
func (q *caps) next() int64 {
	if q.done == len(q.queue) {
		return Unbounded
	}
	return q.capOf(q.queue[q.done])
}

// pop removes the link with the lowest cap and returns it.
func (q *caps) pop() int32 {
	q.done++
	return int32(q.queue[q.done-1])
}
