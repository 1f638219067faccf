package index

import (
	"strconv"
	"time"
)

// AppendTime appends t as it was ingested: RFC 3339 in UTC if the clock has dates and that is exact, and
// otherwise an exact decimal number in the clock's unit.
func (c Clock) AppendTime(dst []byte, t Time) []byte {
	if c.Dates && int64(t)%pow10(c.secondDigits()-9) == 0 {
		if date, ok := c.Date(t); ok {
			return date.AppendFormat(dst, time.RFC3339Nano)
		}
	}
	if t < 0 {
		return appendDecimal(append(dst, '-'), -uint64(t), c.Decimals)
	}
	return appendDecimal(dst, uint64(t), c.Decimals)
}

// FormatTime is [Clock.AppendTime] as a string. [Clock.ParseInterval] reads it back.
func (c Clock) FormatTime(t Time) string { return string(c.AppendTime(nil, t)) }

// FormatDelta returns d as an exact decimal number in the clock's unit, or "inf". [Clock.ParseDelta] reads
// it back.
func (c Clock) FormatDelta(d Delta) string {
	if d == Inf {
		return "inf"
	}
	return string(appendDecimal(nil, uint64(d), c.Decimals))
}

// HumanTime returns t for people: "2004-05-01 12:30:00", in UTC, where the clock has a unit.
func (c Clock) HumanTime(t Time) string {
	if date, ok := c.Date(t); ok {
		return date.Format("2006-01-02 15:04:05.999999999")
	}
	return c.FormatTime(t)
}

// HumanDelta returns d for people, and still exactly: "3h29m8s" where the clock has a unit.
// [Clock.ParseDelta] reads it back.
func (c Clock) HumanDelta(d Delta) string {
	if c.Unit == Step || d == Inf {
		return c.FormatDelta(d)
	}
	digits := c.secondDigits()
	perSecond := uint64(pow10(digits))
	seconds, ticks := uint64(d)/perSecond, uint64(d)%perSecond
	if seconds == 0 && ticks > 0 && digits >= 3 {
		// Take the largest of ms, µs and ns in which d is at least 1, but none that is finer than a tick.
		thousands := min((digits+3-len(strconv.FormatUint(ticks, 10)))/3, digits/3, 3)
		return string(appendDecimal(nil, ticks, digits-3*thousands)) + unitNames[int(Second)+thousands]
	}
	var text []byte
	for _, part := range []struct {
		suffix  byte
		seconds uint64
	}{{'d', 86400}, {'h', 3600}, {'m', 60}} {
		if seconds >= part.seconds {
			text = append(strconv.AppendUint(text, seconds/part.seconds, 10), part.suffix)
			seconds %= part.seconds
		}
	}
	if rest := seconds*perSecond + ticks; rest > 0 || len(text) == 0 {
		text = append(appendDecimal(text, rest, digits), 's')
	}
	return string(text)
}

// appendDecimal appends n·10^−decimals without trailing zeros.
func appendDecimal(dst []byte, n uint64, decimals int) []byte {
	if decimals == 0 {
		return strconv.AppendUint(dst, n, 10)
	}
	one := uint64(pow10(decimals))
	dst = strconv.AppendUint(dst, n/one, 10)
	n %= one
	if n > 0 {
		dst = append(dst, '.')
	}
	for ; n > 0; n %= one {
		one /= 10
		dst = append(dst, '0'+byte(n/one))
	}
	return dst
}
