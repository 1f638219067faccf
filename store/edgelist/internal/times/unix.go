package times

import (
	"cmp"
	"time"

	"github.com/kdelta-db/kdelta/index"
)

// bands holds, for each unit, the range [from, to) of plain numbers that are taken for Unix times in it.
var bands = [...]struct {
	from, to uint64
	name     string
}{
	index.Step:        {0, 0, "plain numbers"},
	index.Second:      {FirstUnixTime, 1e10, "Unix seconds"},
	index.Millisecond: {1e11, 1e13, "Unix milliseconds"},
	index.Microsecond: {1e14, 1e16, "Unix microseconds"},
	index.Nanosecond:  {1e17, 1e19, "Unix nanoseconds"},
}

// FirstUnixTime is the least number that is taken for a Unix time. It falls in 1973.
const FirstUnixTime = 1e8

// BandName returns what the numbers in a unit's band are, such as "Unix seconds".
func BandName(unit index.Unit) string { return bands[unit].name }

// BandOf returns the unit whose band holds a whole number, or Step.
func BandOf(n int64) index.Unit {
	for unit := index.Second; unit <= index.Nanosecond; unit++ {
		if TouchesBand(n, n, unit) {
			return unit
		}
	}
	return index.Step
}

// TouchesBand reports whether some number from one to another lies in a unit's band.
func TouchesBand(from, to int64, unit index.Unit) bool {
	return from <= to && to > 0 && uint64(to) >= bands[unit].from && uint64(max(from, 0)) < bands[unit].to
}

// UnitDigits returns n such that a second is 10^n of a unit.
func UnitDigits(unit index.Unit) int { return 3 * max(0, int(unit)-int(index.Second)) }

// IsUnixTime reports whether a cell is a number in the band of some unit.
func IsUnixTime(cell []byte) bool {
	if len(cell) < len("1e8") || !isDigit(cell[0]) {
		return false
	}
	n, ok := WholePart(cell)
	return ok && BandOf(n) != index.Step
}

// A Rough time is good enough to tell whether two columns give the same times.
type Rough struct {
	Seconds float64 // since 1970
	// Certain says that the time does not depend on the format's zone: it has an offset, or is a Unix time.
	Certain bool
	// Abbreviated says that it has a zone such as EST, which Seconds does not take into account.
	Abbreviated bool
	// Step is the finest part that is written, in seconds: a day, a minute, a second, or 0 for a fraction.
	Step float64
}

// Roughly returns the times in cells that are dates or Unix times, and zeros for the others. If the order of day and
// month is open, it takes one that suits them all.
func (f *Format) Roughly(cells [][]byte) []Rough {
	survey := Format{orders: f.orders}
	for _, cell := range cells {
		if d, ok := scanDate(cell); ok {
			survey.narrowOrders(&d)
		}
	}
	rough := make([]Rough, len(cells))
	for i, cell := range cells {
		if d, ok := scanDate(cell); ok {
			rough[i] = f.roughDate(&d, survey.orders)
		} else if IsUnixTime(cell) && !IsCompactDate(cell) {
			n, _ := WholePart(cell)
			rough[i] = Rough{Seconds: float64(n) / float64(PowersOfTen[UnitDigits(BandOf(n))]), Certain: true, Step: 1}
			if fraction, _ := parseDecimal(cell, '.'); fraction.n > fraction.point-UnitDigits(BandOf(n)) {
				rough[i].Step = 0
			}
		}
	}
	return rough
}

func (f *Format) roughDate(d *date, orders order) Rough {
	wall := d.wall(cmp.Or(d.orders&orders, d.orders).first())
	t := wall.Add(-time.Duration(d.offset) * time.Second)
	if !d.hasOffset {
		t = new(Local).place(wall, f.Zone)
	}
	r := Rough{Seconds: float64(t.Unix()) + float64(d.nanos)/1e9, Certain: d.hasOffset, Abbreviated: !d.hasOffset && d.zone != nil}
	switch {
	case d.nanos != 0:
	case d.seconds%60 != 0:
		r.Step = 1
	case d.seconds != 0:
		r.Step = 60
	default:
		r.Step = 86400
	}
	return r
}
