package index

import (
	"fmt"
	"math"
	"time"
)

// A Unit is what a time of 1 means in the data.
type Unit uint8

// The units. Times in any unit but Step count from 1970-01-01 UTC.
const (
	Step Unit = iota // no unit: times are plain numbers
	Second
	Millisecond
	Microsecond
	Nanosecond
)

var unitNames = [...]string{"step", "s", "ms", "us", "ns"}

// String returns "step", "s", "ms", "us" or "ns".
func (u Unit) String() string {
	if int(u) >= len(unitNames) {
		return fmt.Sprintf("Unit(%d)", u)
	}
	return unitNames[u]
}

// ParseUnit is the inverse of [Unit.String].
func ParseUnit(text string) (Unit, error) {
	for u, name := range unitNames {
		if text == name {
			return Unit(u), nil
		}
	}
	return Step, fmt.Errorf("%q is not a time unit: use s, ms, us, ns or step", text)
}

// MaxDecimals is the most decimals that a clock can have.
const MaxDecimals = 9

// A Clock gives ticks their meaning: a tick is 10^−Decimals of Unit. The zero Clock counts whole steps.
type Clock struct {
	Unit     Unit
	Decimals int
	// Dates says that times were written as dates, and are to be written so again.
	Dates bool
}

// secondDigits returns n such that a second has 10^n ticks. A step counts as a second.
func (c Clock) secondDigits() int { return c.Decimals + 3*max(0, int(c.Unit)-int(Second)) }

// Seconds returns d in seconds or, on a clock without a unit, in steps.
func (c Clock) Seconds(d Delta) float64 {
	if d == Inf {
		return math.Inf(1)
	}
	return float64(d) / math.Pow10(c.secondDigits())
}

// Date returns t as an instant in UTC, rounded down to the nanosecond. It reports false if the clock has
// no unit or the year lies outside 0 to 9999.
func (c Clock) Date(t Time) (time.Time, bool) {
	const firstSecond, lastSecond = -62167219200, 253402300799
	digits := c.secondDigits()
	perSecond := pow10(digits)
	seconds, ticks := int64(t)/perSecond, int64(t)%perSecond
	if ticks < 0 {
		seconds, ticks = seconds-1, ticks+perSecond
	}
	if c.Unit == Step || seconds < firstSecond || seconds > lastSecond {
		return time.Time{}, false
	}
	if digits > 9 {
		return time.Unix(seconds, ticks/pow10(digits-9)).UTC(), true
	}
	return time.Unix(seconds, ticks*pow10(9-digits)).UTC(), true
}

func pow10(n int) int64 {
	p := int64(1)
	for range n {
		p *= 10
	}
	return p
}
