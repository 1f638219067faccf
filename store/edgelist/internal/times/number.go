package times

import (
	"bytes"
	"math"
	"strconv"

	"github.com/kdelta-db/kdelta/internal/base/option"
)

var (
	errTooFine  = option.Errorf("has more than nine decimals: round times with {time-round}")
	errTooLarge = option.Errorf("does not fit 64 bits: give fewer decimals with {time-round}")
)

// PowersOfTen holds those that fit 64 bits.
var PowersOfTen = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// A decimal is an exact number: ±0.d₁d₂…dₙ × 10^point, with neither d₁ nor dₙ zero.
type decimal struct {
	negative bool
	digits   [24]byte // the first ones; those that follow cannot affect a 64-bit result
	n        int
	point    int
}

// parseDecimal reads a number with an optional sign, fraction and exponent. The fraction follows mark.
func parseDecimal(text []byte, mark byte) (d decimal, ok bool) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		d.negative, text = text[0] == '-', text[1:]
	}
	count, inFraction := 0, false // count includes trailing zeros
	for i, c := range text {
		switch {
		case c == '0' && count == 0:
			ok = true
			if inFraction {
				d.point--
			}
		case isDigit(c):
			ok = true
			if count < len(d.digits) {
				d.digits[count] = c - '0'
			}
			count++
			if c != '0' {
				d.n = count
			}
			if !inFraction {
				d.point++
			}
		case c == mark && !inFraction:
			inFraction = true
		case (c == 'e' || c == 'E') && ok && len(text)-i <= 5:
			exponent, err := strconv.Atoi(string(text[i+1:]))
			d.point += exponent
			return d, err == nil
		default:
			return d, false
		}
	}
	return d, ok
}

// instantDecimal returns seconds + nanos/10⁹.
func instantDecimal(seconds int64, nanos int) decimal {
	var buffer [32]byte
	text := buffer[:0]
	if seconds < 0 {
		text, seconds = append(text, '-'), -seconds
		if nanos > 0 {
			seconds, nanos = seconds-1, 1e9-nanos
		}
	}
	text = strconv.AppendInt(text, seconds, 10)
	if nanos > 0 {
		point := len(text)
		text = strconv.AppendInt(text, int64(1e9+nanos), 10)
		text[point] = '.'
	}
	d, _ := parseDecimal(text, '.')
	return d
}

// ticks returns d as a count of 10^−decimals, with the fewest decimals that hold it. Beyond limit decimals,
// which may be negative, it rounds half away from zero if it may, and fails otherwise.
func (d *decimal) ticks(limit int, round bool) (ticks int64, decimals int, err error) {
	const mostDigits = 19
	n := min(d.n, d.point+limit)
	switch {
	case n < d.n && d.n > 0 && !round:
		return 0, 0, errTooFine
	case d.n == 0 || n < 0:
		return 0, 0, nil
	case n > mostDigits || d.point > mostDigits:
		return 0, 0, errTooLarge
	}
	var value uint64
	for _, digit := range d.digits[:n] {
		value = value*10 + uint64(digit)
	}
	if n < d.n && d.digits[n] >= 5 {
		value++
	}
	for decimals = n - d.point; decimals < 0; decimals++ {
		value *= 10
	}
	for ; decimals > 0 && value%10 == 0; decimals-- {
		value /= 10
	}
	if d.negative && value <= -math.MinInt64 {
		return int64(-value), decimals, nil
	}
	if value > math.MaxInt64 {
		return 0, 0, errTooLarge
	}
	return int64(value), decimals, nil
}

// Refine returns ticks × 10^digits, and whether that fits.
func Refine[T ~int64](ticks T, digits int) (T, bool) {
	if digits == 0 {
		return ticks, true
	}
	factor := T(PowersOfTen[digits])
	return ticks * factor, math.MinInt64/factor <= ticks && ticks <= math.MaxInt64/factor
}

// parseSpelled reads a number whose fraction follows mark, and whose thousands may be set off by spaces or by
// the other of point and comma.
func parseSpelled(text []byte, mark byte) (decimal, bool) {
	d, ok := parseDecimal(text, mark)
	digits := bytes.TrimPrefix(text, []byte("-"))
	if ok || len(digits) < len("1,000") || !isDigit(digits[0]) || digits[0] == '0' {
		return d, ok
	}
	other := ","
	if mark == ',' {
		other = "."
	}
	for _, gap := range [...]string{other, " ", "\u00a0", "\u202f"} {
		if isGrouped(digits, gap, mark) {
			return parseDecimal(bytes.ReplaceAll(text, []byte(gap), nil), mark)
		}
	}
	return d, false
}

// isGrouped reports whether gap divides the whole part of a number into thousands, and nothing else.
func isGrouped(text []byte, gap string, mark byte) bool {
	s := scanner{text}
	s.number(3)
	for groups := 0; ; groups++ {
		rest, found := bytes.CutPrefix(s.rest, []byte(gap))
		if !found {
			return groups > 0 && (s.done() || (s.rest[0] == mark && !bytes.Contains(s.rest, []byte(gap))))
		}
		s.rest = rest
		if _, digits := s.number(3); digits != 3 {
			return false
		}
	}
}

// hasPoint and hasComma report whether text is a number where the decimal mark is a point, or a comma.
func hasPoint(text []byte) bool {
	_, ok := parseSpelled(text, '.')
	return ok
}

func hasComma(text []byte) bool {
	_, ok := parseSpelled(text, ',')
	return ok
}

// WholePart returns the number in a cell, rounded.
func WholePart(cell []byte) (int64, bool) {
	d, ok := parseSpelled(cell, '.')
	if !ok {
		d, ok = parseSpelled(cell, ',')
	}
	n, _, err := d.ticks(0, true)
	return n, ok && err == nil
}

// IsNumber reports whether text is a number with a decimal point or none, and nothing between its thousands.
func IsNumber(text []byte) bool {
	_, ok := parseDecimal(text, '.')
	return ok
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// WholeDigits returns how many digits a number such as 9.06E+17 has before its point when written out. It returns 0
// for anything but a number.
func WholeDigits(cell []byte) int {
	d, ok := parseDecimal(cell, '.')
	if !ok {
		d, ok = parseDecimal(cell, ',')
	}
	if !ok {
		return 0
	}
	return d.point
}
