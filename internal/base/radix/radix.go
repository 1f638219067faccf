// Package radix sorts positions by 32-bit keys in linear time.
package radix

import "math/bits"

// Sort orders items by their upper 32 bits, and keeps the order of those that tie. It uses spare, which must be as
// long, and returns the two slices with the sorted one first.
func Sort(items, spare []uint64) (sorted, other []uint64) {
	const widest = 11 // bits of a digit, whose counts then stay in the first-level cache
	var differ uint64
	for _, item := range items {
		differ |= item ^ items[0]
	}
	width := bits.Len64(differ >> 32)
	passes := (width + widest - 1) / widest
	for pass := range passes {
		shift := (32 + pass*width/passes) & 63
		mask := uint64(1)<<(32+(pass+1)*width/passes-shift) - 1
		var next [1 << widest]uint32
		for _, item := range items {
			next[item>>shift&mask%(1<<widest)]++
		}
		var total uint32
		for digit, n := range next[:mask+1] {
			next[digit], total = total, total+n
		}
		for _, item := range items {
			digit := item >> shift & mask % (1 << widest)
			spare[next[digit]] = item
			next[digit]++
		}
		items, spare = spare, items
	}
	return items, spare
}
