package edgelist

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// bands holds, for each unit, the range [from, to) of plain numbers that are taken for Unix times in it.
var bands = [...]struct {
	from, to uint64
	name     string
}{
	index.Step:        {0, 0, "plain numbers"},
	index.Second:      {1e8, 1e10, "Unix seconds"},
	index.Millisecond: {1e11, 1e13, "Unix milliseconds"},
	index.Microsecond: {1e14, 1e16, "Unix microseconds"},
	index.Nanosecond:  {1e17, 1e19, "Unix nanoseconds"},
}

// bandOf returns the unit whose band holds a whole number, or Step.
func bandOf(n int64) index.Unit {
	for unit := index.Second; unit <= index.Nanosecond; unit++ {
		if touchesBand(n, n, unit) {
			return unit
		}
	}
	return index.Step
}

func touchesBand(from, to int64, unit index.Unit) bool {
	return from <= to && to > 0 && uint64(to) >= bands[unit].from && uint64(max(from, 0)) < bands[unit].to
}

// unitDigits returns n such that a second is 10^n of a unit.
func unitDigits(unit index.Unit) int { return 3 * max(0, int(unit)-int(index.Second)) }

// A clock is what the store and the rows so far have established about times.
type clock struct {
	settled  bool // unit and dates are fixed, by the store or an earlier file
	unit     index.Unit
	dates    bool
	span     index.Interval // of all times, in ticks
	decimals int
}

var noSpan = index.Interval{From: index.MaxTime, To: index.MinTime}

// whole returns the ends of a span without their fractions.
func whole(span index.Interval, decimals int) (from, to int64) {
	return int64(span.From) / powersOfTen[decimals], int64(span.To) / powersOfTen[decimals]
}

// admit tells a file's format how to reach the clock's unit, given some of its times. An option or dates
// give a unit to a clock that may still take one.
func (c *clock) admit(times *timeFormat, s *settings, cells [][]byte) error {
	if s.hasUnit && (!c.settled || c.unit == index.Step) {
		c.unit = s.unit
	}
	from := c.unit
	switch {
	case times.hasDates() && c.unit == index.Step && s.hasUnit:
		return errors.New("its times are dates, which cannot be read with --time-unit step")
	case times.hasDates() && c.unit == index.Step && c.settled:
		return errors.New("its times are dates, but the times before it have no unit: if those are Unix times, say so with --time-unit s (or ms, us, ns)")
	case times.hasDates():
		from, c.unit = index.Second, max(c.unit, index.Second)
	case s.hasUnit && s.unit == index.Step && c.unit != index.Step:
		return fmt.Errorf("--time-unit step does not suit a store whose times are in %s", c.unit)
	case s.hasUnit:
		from = s.unit
	}
	times.shift = unitDigits(c.unit) - unitDigits(from)
	if !c.settled {
		c.dates = times.hasDates()
	}
	if s.roundUnit == index.Step {
		return nil
	}
	unit := c.unit
	for _, cell := range cells {
		if n, ok := wholePart(cell); ok && unit == index.Step && !c.settled && !s.hasUnit {
			unit = bandOf(n)
		}
	}
	if unit == index.Step {
		return fmt.Errorf("--time-round %s needs times with a unit: give a number of decimals, or --time-unit", s.TimeRound)
	}
	times.decimals = unitDigits(s.roundUnit) - unitDigits(unit)
	return nil
}

// extend adds the span of a part to the clock's. It fails with the row to blame if, at the finer of their
// decimals, the two do not fit 64 bits.
func (c *clock) extend(p *part) (line int, err error) {
	decimals := max(c.decimals, p.batch.Decimals)
	old, oldFits := refineSpan(c.span, decimals-c.decimals)
	added, addedFits := refineSpan(p.span, decimals-p.batch.Decimals)
	if oldFits && addedFits {
		c.span, c.decimals = index.Interval{From: min(old.From, added.From), To: max(old.To, added.To)}, decimals
		return 0, nil
	}
	row := max(0, slices.IndexFunc(p.batch.Edges, func(e index.Edge) bool {
		_, fits := refine(e.T, decimals-p.batch.Decimals)
		return !fits || (!oldFits && e.T%10 != 0)
	}))
	return p.lines[row], errNoRoom(p.timeText(row), decimals)
}

func errNoRoom(time string, decimals int) error {
	return refuse("the time %s and the others do not all fit 64 bits with %d decimals: give fewer with --time-round", time, decimals)
}

func refineSpan(span index.Interval, digits int) (index.Interval, bool) {
	if span.From > span.To {
		return noSpan, true
	}
	from, fromFits := refine(span.From, digits)
	to, toFits := refine(span.To, digits)
	return index.Interval{From: from, To: to}, fromFits && toFits
}

// A census watches which bands the plain times of one file lie in.
type census struct {
	before clock // as it was when the file began
	first  [len(bands)]sighting
	band   index.Unit // the one band seen, or Step
}

// A sighting is a piece of text, and the line where it was first seen. The line is 0 if it never was.
type sighting struct {
	line int
	text string
}

// take looks at the times of a part. It fails with a line if they contradict each other or the clock.
func (c *census) take(p *part) (line int, err error) {
	rows := p.batch.Edges
	from, to := whole(p.span, p.batch.Decimals)
	if (bandOf(from) == bandOf(to) && bandOf(to) != index.Step) || to < int64(bands[index.Second].from) {
		rows = rows[:1] // it speaks for all
	}
	for i, e := range rows {
		band := bandOf(int64(e.T) / powersOfTen[p.batch.Decimals])
		if c.first[band].line != 0 {
			continue
		}
		c.first[band] = sighting{p.lines[i], p.timeText(i)}
		if band == index.Step {
			continue
		}
		if other := c.first[c.band]; c.band != index.Step {
			return p.lines[i], refuse("the time %s looks like %s, but %s on line %d like %s: correct the file, or give --time-unit if they share a unit",
				p.timeText(i), bands[band].name, other.text, other.line, bands[c.band].name)
		}
		if c.band = band; c.before.unit != index.Step && c.isForeign() {
			return c.errForeign()
		}
	}
	return 0, nil
}

// isForeign reports whether the file's band is neither that of the clock's unit nor one that its span touches.
func (c *census) isForeign() bool {
	from, to := whole(c.before.span, c.before.decimals)
	return c.before.settled && c.band != index.Step && c.band != c.before.unit && !touchesBand(from, to, c.band)
}

func (c *census) errForeign() (line int, err error) {
	seen, unit := c.first[c.band], c.before.unit
	if unit == index.Step {
		return seen.line, refuse("the time %s looks like %s, but the times before it have no unit: give --time-unit step, or the unit of them all",
			seen.text, bands[c.band].name)
	}
	return seen.line, refuse("the time %s looks like %s, but the times before it are in %s: ingest this file alone, with its --time-unit",
		seen.text, bands[c.band].name, unit)
}

// unit returns the unit that all the file's times suggest.
func (c *census) unit() index.Unit {
	if c.first[index.Step].line != 0 {
		return index.Step
	}
	return c.band
}

// closeCensus draws the conclusions that need every time of the file.
func (f *file) closeCensus() error {
	c := f.census
	outside := c.first[index.Step]
	from, to := whole(f.clock.span, f.clock.decimals)
	switch {
	case c.unit() != index.Step && c.isForeign():
		return f.rowError(c.errForeign())
	case c.before.settled && c.before.unit != index.Step && c.band == index.Step:
		f.note("times such as %s do not look like %s, but are taken to be in %s like those before them", outside.text, bands[c.before.unit].name, c.before.unit)
	case c.before.settled:
	case c.unit() != index.Step:
		f.note("times are %s; --time-unit overrides that", bands[c.band].name)
	case c.band != index.Step:
		f.note("times have no unit: some look like %s, but not %s on line %d; --time-unit gives one", bands[c.band].name, outside.text, outside.line)
	case firstSerial <= from && to <= lastSerial:
		f.note("times have no unit; if they are a spreadsheet's numbers for dates, give --time-layout excel")
	default:
		f.note("times have no unit; --time-unit gives one")
	}
	if !c.before.settled {
		f.clock.unit = c.unit()
	}
	return nil
}
