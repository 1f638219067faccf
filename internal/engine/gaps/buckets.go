package gaps

import (
	"math/bits"

	"github.com/kdelta-db/kdelta/index"
)

// A bucket holds the values that differ from its lowest only in their last bits.
type bucket struct {
	lowest   index.Delta
	freeBits int
}

func (b bucket) highest() index.Delta { return b.lowest + 1<<b.freeBits - 1 }

// part returns one of the buckets that b falls into when some more bits are fixed.
func (b bucket) part(i, moreBits int) bucket {
	free := max(0, b.freeBits-moreBits)
	return bucket{b.lowest + index.Delta(i)<<free, free}
}

// partOf returns which of those parts holds a value.
func (b bucket) partOf(value index.Delta, moreBits int) int {
	return int((value - b.lowest) >> max(0, b.freeBits-moreBits))
}

// A scale sorts values into buckets by this many of their leading bits, as floating point numbers do. So small values
// have a bucket each. A scale of 2 has the buckets 0, 1, 2, 3, 4–5, 6–7, 8–11, 12–15, and so on.
type scale int

// scaleFor returns the finest scale that needs no more than some buckets for the values up to the highest.
func scaleFor(highest index.Delta, buckets int) scale {
	s := scale(2)
	for int(s) < bits.Len64(uint64(highest)) && (s+1).index(highest) < buckets {
		s++
	}
	return s
}

// index returns the position of a value's bucket.
func (s scale) index(value index.Delta) int {
	free := bits.Len64(uint64(value) >> (s & 63))
	return free<<((s-1)&63) + int(value>>(free&63))
}

// bucket returns the bucket at a position.
func (s scale) bucket(i int) bucket {
	free := max(0, i>>(s-1)-1)
	return bucket{index.Delta(i-free<<(s-1)) << free, free}
}
