// Package codec turns numbers, texts and edges into the bytes of a block, and back. docs/format.md describes
// those bytes.
package codec

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Integer is a type whose values can be packed. They must not be negative.
type Integer interface {
	~uint32 | ~uint64 | ~int64 | ~int
}

const (
	groupLen = 128 // values that share a base and a width
	maxWidth = 56  // the widest value that one unaligned load always holds; wider ones take 64 bits
)

// Pack appends values in groups. A group holds its smallest value, and each value's excess over that in as
// few bits as the largest needs.
func Pack[T Integer](dst []byte, values []T) []byte {
	for len(values) > 0 {
		group := values[:min(groupLen, len(values))]
		values = values[len(group):]
		lo, hi := bounds(group)
		width := uint(bits.Len64(uint64(hi - lo)))
		if width > maxWidth {
			width = 64
		}
		dst = append(binary.AppendUvarint(dst, uint64(lo)), byte(width))
		switch whole := len(group) == groupLen; {
		case whole && width <= 8:
			dst = packBytes(dst, (*[groupLen]T)(group), lo, width)
		case whole && width <= maxWidth/2:
			dst = packPairs(dst, (*[groupLen]T)(group), lo, width)
		default:
			dst = packGroup(dst, group, lo, width)
		}
	}
	return dst
}

// bounds returns the smallest and the largest of at least one value. It takes four at a time, so that most comparisons
// need not wait for the one before.
func bounds[T Integer](values []T) (lo, hi T) {
	lo, hi = values[0], values[0]
	for ; len(values) >= 4; values = values[4:] {
		a, b, c, d := values[0], values[1], values[2], values[3]
		lo = min(lo, min(min(a, b), min(c, d)))
		hi = max(hi, max(max(a, b), max(c, d)))
	}
	for _, v := range values {
		lo, hi = min(lo, v), max(hi, v)
	}
	return lo, hi
}

func packGroup[T Integer](dst []byte, group []T, base T, width uint) []byte {
	var (
		buf          [groupLen*8 + 8]byte
		word         uint64
		used, filled uint // bits in word, bytes in buf
	)
	for _, v := range group {
		word |= uint64(v-base) << (used & 7)
		used += width
		binary.LittleEndian.PutUint64(buf[filled:], word)
		filled += used / 8
		word >>= used &^ 7
		used &= 7
	}
	return append(dst, buf[:filled+(used+7)/8]...)
}

// Unpack fills values with what [Pack] wrote for as many.
func Unpack[T Integer](d *Decoder, values []T) {
	room := rooms.Get().(*room)
	defer rooms.Put(room)
	excess := &room[0]
	for ; len(values) >= groupLen; values = values[groupLen:] {
		group := (*[groupLen]T)(values)
		base, ok := d.narrowGroup(excess)
		if !ok {
			unpackGroup(d, group[:])
			continue
		}
		for i := range group {
			group[i] = T(base + uint64(excess[i]))
		}
	}
	if len(values) > 0 {
		unpackGroup(d, values)
	}
}

// unpackGroup reads one group of any length and width.
func unpackGroup[T Integer](d *Decoder, group []T) {
	var buf [groupLen*8 + 8]byte // leaves room for the last load
	base, width := d.Uint(), d.width()
	copy(buf[:], d.Bytes((len(group)*int(width)+7)/8))
	mask, at := uint64(1)<<width-1, uint(0)
	for i := range group {
		group[i] = T(base + binary.LittleEndian.Uint64(buf[at/8%(groupLen*8):])>>(at%8)&mask)
		at += width
	}
}

// PackSorted appends a count and then ascending values, as the steps between them.
func PackSorted[T Integer](dst []byte, values []T) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(values)))
	if len(values) == 0 {
		return dst
	}
	dst = binary.AppendUvarint(dst, uint64(values[0]))
	var steps [groupLen]T
	for i := 1; i < len(values); i += groupLen {
		n := min(groupLen, len(values)-i)
		for j := range n {
			steps[j] = values[i+j] - values[i+j-1]
		}
		dst = Pack(dst, steps[:n])
	}
	return dst
}

// UnpackSorted returns what [PackSorted] wrote.
func UnpackSorted[T Integer](d *Decoder) []T { return UnpackSortedInto(d, []T{}) }

// UnpackSortedInto is like [UnpackSorted], and uses the memory of room if that is enough.
func UnpackSortedInto[T Integer](d *Decoder, room []T) []T {
	n := d.Count()
	values := slices.Grow(room[:0], n)[:n]
	if len(values) > 0 {
		values[0] = T(d.Uint())
		Unpack(d, values[1:])
	}
	for i := 1; i < len(values); i++ {
		values[i] += values[i-1]
	}
	return values
}

// skip passes over n packed values, which must be whole groups or all that are left.
func skip(d *Decoder, n int) {
	for ; n > 0; n -= groupLen {
		d.Uint()
		d.Bytes((min(n, groupLen)*int(d.width()) + 7) / 8)
	}
}

// UnpackPart returns the values from lo to hi of the n that [Pack] wrote. It decodes only their groups.
func UnpackPart[T Integer](d *Decoder, n, lo, hi int) []T {
	start := lo / groupLen * groupLen
	skip(d, start)
	values := make([]T, min(n, (hi+groupLen-1)/groupLen*groupLen)-start)
	Unpack(d, values)
	return values[lo-start : hi-start]
}

// FindSorted passes over what [PackSorted] wrote. It returns the count, and from where to where a value stands.
func FindSorted[T Integer](d *Decoder, value T) (n, lo, hi int) {
	n = d.Count()
	if n == 0 {
		return 0, 0, 0
	}
	var buf [groupLen]T
	now, steps, left := T(d.Uint()), buf[:1], n-1
	for {
		for _, step := range steps {
			now += step
			if now > value {
				skip(d, left)
				return n, lo, hi
			}
			hi++
			if now < value {
				lo = hi
			}
		}
		if left == 0 {
			return n, lo, hi
		}
		steps = buf[:min(groupLen, left)]
		left -= len(steps)
		Unpack(d, steps)
	}
}
