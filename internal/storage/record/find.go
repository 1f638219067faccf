package record

import (
	"encoding/binary"
	"hash/crc32"
)

// Owner returns the only owner below 2³² for which a sealed value is sound. There always is one, so the caller must
// know which owners exist: for a damaged value, the result is as good as random.
//
// A CRC is linear. The checksums for an owner and for owner 0 differ by the owner's four bytes, read as a polynomial
// and multiplied by x once for each bit from those bytes to the end. Dividing by as many x gives the bytes back.
func Owner(key, sealed []byte) uint64 {
	n := len(sealed) - Overhead
	if n < 0 {
		return 0
	}
	difference := binary.BigEndian.Uint32(sealed[n:]) ^ checksum(0, key, sealed[:n])
	divisor := inverseOfX
	for bits := 8 * (4 + len(key) + n); bits > 0; bits /= 2 {
		if bits%2 == 1 {
			difference = multiply(difference, divisor)
		}
		divisor = multiply(divisor, divisor)
	}
	return uint64(binary.BigEndian.Uint32(binary.LittleEndian.AppendUint32(nil, difference)))
}

// Polynomials are written as package crc32 writes them, with x⁰ in the top bit.
const (
	one        uint32 = 1 << 31
	inverseOfX uint32 = (crc32.Castagnoli^one)<<1 | 1
)

// multiply returns the product of two polynomials, modulo that of the CRC.
func multiply(a, b uint32) (product uint32) {
	for term := one; term != 0; term >>= 1 {
		if a&term != 0 {
			product ^= b
		}
		overflows := b&1 != 0
		b >>= 1
		if overflows {
			b ^= crc32.Castagnoli
		}
	}
	return product
}

// Cut returns the sealed value with which data begins, when its length is not known. It ends at the first place where
// the right checksum follows.
func Cut(owner uint64, key, data []byte) (sealed []byte, found bool) {
	table := castagnoli()
	state := ^checksum(owner, key, nil)
	for n := 0; n+Overhead <= len(data); n++ {
		if binary.BigEndian.Uint32(data[n:]) == ^state {
			return data[:n+Overhead], true
		}
		state = table[byte(state)^data[n]] ^ state>>8
	}
	return nil, false
}
