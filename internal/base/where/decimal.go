package where

import (
	"cmp"
	"strconv"
	"strings"
)

// A decimal is an exact number of any length: sign × 0.DIGITS × 10^point. Its digits are those of head and then those
// of tail, which are the two sides of the written point. The first digit is not zero.
type decimal struct {
	sign       int // −1, 0 or +1
	head, tail string
	point      int64
}

// parseDecimal reads a number with an optional sign, fraction and exponent, such as -12, .5 or 1.5e+18.
func parseDecimal(text string) (d decimal, ok bool) {
	d.sign = +1
	if strings.HasPrefix(text, "-") {
		d.sign = -1
	}
	d.head, text = cutDigits(withoutSign(text))
	if fraction, found := strings.CutPrefix(text, "."); found {
		d.tail, text = cutDigits(fraction)
	}
	if d.head == "" && d.tail == "" {
		return decimal{}, false
	}
	exponent, ok := parseExponent(text)
	if !ok {
		return decimal{}, false
	}

	d.head = strings.TrimLeft(d.head, "0")
	d.point = exponent + int64(len(d.head))
	if d.head == "" {
		significant := strings.TrimLeft(d.tail, "0")
		d.point -= int64(len(d.tail) - len(significant))
		d.tail = significant
	}
	if d.head == "" && d.tail == "" {
		return decimal{}, true
	}
	return d, true
}

// parseExponent reads what follows a number's digits, which may be nothing.
func parseExponent(text string) (exponent int64, ok bool) {
	if text == "" {
		return 0, true
	}
	if text[0] != 'e' && text[0] != 'E' {
		return 0, false
	}
	exponent, err := strconv.ParseInt(text[1:], 10, 32)
	return exponent, err == nil
}

func withoutSign(text string) string {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[1:]
	}
	return text
}

func cutDigits(text string) (digits, rest string) {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return text[:n], text[n:]
}

// digit returns the digit at a place, counted from the first. Zeros follow the last.
func (d decimal) digit(at int) byte {
	switch {
	case at < len(d.head):
		return d.head[at]
	case at < len(d.head)+len(d.tail):
		return d.tail[at-len(d.head)]
	}
	return '0'
}

// compare returns −1, 0 or +1 as d is less than, equal to or greater than other.
func (d decimal) compare(other decimal) int {
	if d.sign != other.sign {
		return cmp.Compare(d.sign, other.sign)
	}
	if d.point != other.point {
		return d.sign * cmp.Compare(d.point, other.point)
	}
	for at := range max(len(d.head)+len(d.tail), len(other.head)+len(other.tail)) {
		if order := cmp.Compare(d.digit(at), other.digit(at)); order != 0 {
			return d.sign * order
		}
	}
	return 0
}
