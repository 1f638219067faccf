package codec

import (
	"encoding/binary"
	"sync"
	"unsafe"
)

// Nearly all groups are whole and narrow. For those, eight values at a time begin on a byte and end on one, which
// allows much shorter loops than a group of any width.

// packBytes appends a whole group whose width is at most 8.
func packBytes[T Integer](dst []byte, group *[groupLen]T, base T, width uint) []byte {
	var buf [groupLen + 8]byte
	one := uint64(1) << width // multiplying is cheaper than shifting by a variable
	two := one * one
	four := two * two
	bases := uint64(base) * (1 + one) * (1 + two) * (1 + four)
	for i := range uint(groupLen / 8) {
		v := (*[8]T)(group[8*i:])
		low := uint64(v[0]) + uint64(v[1])*one + (uint64(v[2])+uint64(v[3])*one)*two
		high := uint64(v[4]) + uint64(v[5])*one + (uint64(v[6])+uint64(v[7])*one)*two
		binary.LittleEndian.PutUint64(buf[i*width%groupLen:], low+high*four-bases)
	}
	return append(dst, buf[:groupLen/8*width]...)
}

// packPairs appends a whole group of which two values fit in [maxWidth] bits.
func packPairs[T Integer](dst []byte, group *[groupLen]T, base T, width uint) []byte {
	const size = 4 * groupLen // a power of two, so that taking the remainder spares the checks of bounds
	var buf [size + 8]byte
	one := uint64(1) << width
	bases := uint64(base) * (1 + one)
	var word uint64 // the bits of the last byte that is not full
	for i, at := 0, uint(0); i < groupLen-1; i, at = i+2, at+2*width {
		pair := uint64(group[i]) + uint64(group[i+1])*one - bases
		word |= pair << (at % 8)
		binary.LittleEndian.PutUint64(buf[at/8%size:][:8], word)
		word >>= (at%8 + 2*width) % 64 / 8 * 8 // the full bytes
	}
	return append(dst, buf[:groupLen/8*width]...)
}

// unpackers holds the function that reads a whole group of each width up to 32. Its bytes must be followed by 8 more.
var unpackers = [...]func(packed []byte, excess *[groupLen]uint32){
	func(_ []byte, excess *[groupLen]uint32) { clear(excess[:]) },
	unpackWidth[[1]byte], unpackWidth[[2]byte], unpackWidth[[3]byte], unpackWidth[[4]byte],
	unpackWidth[[5]byte], unpackWidth[[6]byte], unpackWidth[[7]byte], unpackWidth[[8]byte],
	unpackWidth[[9]byte], unpackWidth[[10]byte], unpackWidth[[11]byte], unpackWidth[[12]byte],
	unpackWidth[[13]byte], unpackWidth[[14]byte], unpackWidth[[15]byte], unpackWidth[[16]byte],
	unpackWidth[[17]byte], unpackWidth[[18]byte], unpackWidth[[19]byte], unpackWidth[[20]byte],
	unpackWidth[[21]byte], unpackWidth[[22]byte], unpackWidth[[23]byte], unpackWidth[[24]byte],
	unpackWidth[[25]byte], unpackWidth[[26]byte], unpackWidth[[27]byte], unpackWidth[[28]byte],
	unpackWidth[[29]byte], unpackWidth[[30]byte], unpackWidth[[31]byte], unpackWidth[[32]byte],
}

// unpackWidth reads a whole group in which eight values take as many bytes as the type Eight. The width is given as a
// type so that the compiler makes a copy of the function for each, in which all offsets and shifts are constants.
func unpackWidth[Eight any](packed []byte, excess *[groupLen]uint32) {
	var eight Eight
	width := uint(unsafe.Sizeof(eight))
	mask := uint32(1<<width - 1)
	for i := range uint(groupLen / 8) {
		from, to := packed[i*width:][:width+8], (*[8]uint32)(excess[8*i:])
		to[0] = bitsAt(from, 0) & mask
		to[1] = bitsAt(from, width) & mask
		to[2] = bitsAt(from, 2*width) & mask
		to[3] = bitsAt(from, 3*width) & mask
		to[4] = bitsAt(from, 4*width) & mask
		to[5] = bitsAt(from, 5*width) & mask
		to[6] = bitsAt(from, 6*width) & mask
		to[7] = bitsAt(from, 7*width) & mask
	}
}

// bitsAt returns 32 bits from a position on, which is counted in bits.
func bitsAt(packed []byte, at uint) uint32 {
	return uint32(binary.LittleEndian.Uint64(packed[at/8:]) >> (at % 8))
}

// A room takes the groups that are being read. What is passed to a function in a table cannot stay on the stack, so
// rooms are reused.
type room [3][groupLen]uint32

var rooms = sync.Pool{New: func() any { return new(room) }}

// narrowGroup reads a whole group as its base and each value's excess over that. It reads nothing and reports false if
// the group is wider than 32 bits, or too near the end of the data.
func (d *Decoder) narrowGroup(excess *[groupLen]uint32) (base uint64, ok bool) {
	base, n := binary.Uvarint(d.rest)
	if n <= 0 || n == len(d.rest) {
		return 0, false
	}
	width, packed := int(d.rest[n]), d.rest[n+1:]
	size := groupLen / 8 * width
	if width >= len(unpackers) || len(packed) < size+8 {
		return 0, false
	}
	unpackers[width](packed, excess)
	d.rest = packed[size:]
	return base, true
}
