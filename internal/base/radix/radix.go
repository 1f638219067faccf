// Package radix sorts positions by 32-bit keys in linear time.
package radix

import "math/bits"

const (
	widest  = 11 // bits of a digit, whose counts then stay in the first-level cache
	buckets = 1 << widest
)

// A digit is some bits of an item.
type digit struct {
	shift uint
	mask  uint64
}

// of returns the digit's value. The masks that look needless spare the compiler's checks.
func (d digit) of(item uint64) uint64 { return (item >> (d.shift & 63)) & d.mask & (buckets - 1) }

// Sort orders items by their upper 32 bits, and keeps the order of those that tie. It uses spare, which must be as
// long, and returns the two slices with the sorted one first.
func Sort(items, spare []uint64) (sorted, other []uint64) {
	// Only the bits up to the highest in which two keys differ need sorting. They are cut into digits of equal width.
	var differ uint64
	for _, item := range items {
		differ |= item ^ items[0]
	}
	width := bits.Len64(differ >> 32)
	passes := (width + widest - 1) / widest
	for pass := range passes {
		lowest, end := pass*width/passes, (pass+1)*width/passes
		sortByDigit(items, spare, digit{shift: uint(32 + lowest), mask: 1<<(end-lowest) - 1})
		items, spare = spare, items
	}
	return items, spare
}

// sortByDigit copies items in the order of one digit.
func sortByDigit(from, to []uint64, d digit) {
	var next [buckets]uint32 // first the count of each value, and then where its next item goes
	for _, item := range from {
		next[d.of(item)]++
	}
	var total uint32
	for value, count := range next[:d.mask+1] {
		next[value] = total
		total += count
	}
	for _, item := range from {
		value := d.of(item)
		to[next[value]] = item
		next[value]++
	}
}
