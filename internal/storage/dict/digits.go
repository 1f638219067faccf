package dict

import (
	"encoding/binary"
	"slices"
)

// Most long ids end in hexadecimal or decimal digits, which fit two to a byte. A packed text is a form byte, a head as
// it was written, and the digits:
//
//	"tx-00ff17"  →  03  't' 'x' '-'  00 ff 17
//
// The form byte is the length of the head, plus capitals if the digits from ten up are A to F.
const (
	capitals    = 0x80
	longestHead = 0x7e
	allHead     = 0x7f // in place of a length: no digits follow
)

// digitValues holds the value of each byte as a digit, in small letters and in capitals. It is 0xff for other bytes.
var digitValues = [2][256]byte{valuesOf("0123456789abcdef"), valuesOf("0123456789ABCDEF")}

func valuesOf(digits string) (values [256]byte) {
	for i := range values {
		values[i] = 0xff
	}
	for value := range len(digits) {
		values[digits[value]] = byte(value)
	}
	return values
}

// lastDigits returns the largest even number of digits that a text ends in.
func lastDigits(text []byte, values *[256]byte) int {
	head := len(text)
	for head >= 2 && values[text[head-1]]|values[text[head-2]] != 0xff {
		head -= 2
	}
	return len(text) - head
}

// appendPacked appends the packed form of any text.
func appendPacked(dst, text []byte) []byte {
	values, form := &digitValues[0], byte(0)
	digits := lastDigits(text, values)
	if digits < len(text)-1 {
		if more := lastDigits(text, &digitValues[1]); more > digits {
			values, form, digits = &digitValues[1], capitals, more
		}
	}
	head := len(text) - digits
	if head > longestHead {
		return append(append(dst, allHead), text...)
	}
	dst = append(append(dst, form|byte(head)), text[:head]...)
	for i := head; i < len(text); i += 2 {
		dst = append(dst, values[text[i]]<<4|values[text[i+1]])
	}
	return dst
}

// wellPacked reports whether some bytes are none at all, or safe to give to [appendUnpacked].
func wellPacked(packed []byte) bool {
	return len(packed) == 0 || packed[0] == allHead || int(packed[0]&^capitals) < len(packed)
}

// appendUnpacked appends the text that [appendPacked] was given.
func appendUnpacked(dst, packed []byte) []byte {
	form, rest := packed[0], packed[1:]
	if form == allHead {
		return append(dst, rest...)
	}
	head := int(form &^ capitals)
	if head > 0 {
		dst = append(dst, rest[:head]...)
	}
	ten := uint64('a')
	if form&capitals != 0 {
		ten = 'A'
	}
	digits := rest[head:]
	start, end := len(dst), len(dst)+2*len(digits)
	dst = slices.Grow(dst, end-start+8) // the last digits are written eight at a time too
	out := dst[start : end+8]
	for len(digits) >= 4 {
		binary.BigEndian.PutUint64(out, eightDigits(binary.BigEndian.Uint32(digits), ten))
		digits, out = digits[4:], out[8:]
	}
	var last uint32
	for i, pair := range digits {
		last |= uint32(pair) << (24 - 8*i)
	}
	if len(digits) > 0 {
		binary.BigEndian.PutUint64(out, eightDigits(last, ten))
	}
	return dst[:end]
}

// eightDigits returns the hexadecimal digits of a number, one in each byte. Ten is the letter for that digit.
func eightDigits(number uint32, ten uint64) uint64 {
	const ones = 0x0101010101010101
	x := uint64(number)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
	letters := (x + 6*ones) >> 4 & ones // 1 in each byte that is ten or more
	return x + '0'*ones + letters*(ten-10-'0')
}
