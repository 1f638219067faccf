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

// Rough buckets sort values by their leading bits, as floating point numbers do. With 2 such bits they would be 0, 1, 2,
// 3, 4–5, 6–7, 8–11, 12–15, and so on.
const (
	leadingBits  = 8
	roughBuckets = (64 - leadingBits + 2) << (leadingBits - 1)
)

// roughIndex returns the position of a value's rough bucket.
func roughIndex(value index.Delta) int {
	free := bits.Len64(uint64(value) >> leadingBits)
	return free<<(leadingBits-1) + int(value>>(free&63))
}

// roughBucket returns the rough bucket at a position.
func roughBucket(i int) bucket {
	free := max(0, i>>(leadingBits-1)-1)
	return bucket{index.Delta(i-free<<(leadingBits-1)) << free, free}
}
