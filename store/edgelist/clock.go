package edgelist

import (
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/message"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/times"
)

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
	return int64(span.From) / times.PowersOfTen[decimals], int64(span.To) / times.PowersOfTen[decimals]
}

// admit tells a file's format how to reach the clock's unit, given some of its times. An option or dates
// give a unit to a clock that may still take one.
func (c *clock) admit(format *times.Format, s *settings, cells [][]byte) error {
	if s.hasUnit && (!c.settled || c.unit == index.Step) {
		c.unit = s.unit
	}
	from := c.unit
	switch {
	case format.InSeconds() && c.unit == index.Step && s.hasUnit:
		return option.Errorf("its times are dates, which cannot be read with {time-unit step}")
	case format.InSeconds() && c.unit == index.Step && c.settled:
		return option.Errorf("its times are dates, but the times before it have no unit: if those are Unix times, say so with {time-unit s} (or ms, us, ns)")
	case format.InSeconds():
		from, c.unit = index.Second, max(c.unit, index.Second)
	case s.hasUnit && s.unit == index.Step && c.unit != index.Step:
		return option.Errorf("{time-unit step} does not suit a store whose times are in %s", c.unit)
	case s.hasUnit:
		from = s.unit
	}
	format.Shift = times.UnitDigits(c.unit) - times.UnitDigits(from)
	if !c.settled {
		c.dates = format.HasDates()
	}
	if s.roundUnit == index.Step {
		return nil
	}
	unit := c.unit
	for _, cell := range cells {
		if n, ok := times.WholePart(cell); ok && unit == index.Step && !c.settled && !s.hasUnit {
			unit = times.BandOf(n)
		}
	}
	if unit == index.Step {
		return option.Errorf("{time-round %s} needs times with a unit: give a number of decimals, or {time-unit}", s.TimeRound)
	}
	format.Decimals = times.UnitDigits(s.roundUnit) - times.UnitDigits(unit)
	return nil
}

// extend adds the span of a part to the clock's. It fails with the row to blame if, at the finer of their
// decimals, the two do not fit 64 bits.
func (c *clock) extend(p *part) error {
	decimals := max(c.decimals, p.batch.Decimals)
	old, oldFits := refineSpan(c.span, decimals-c.decimals)
	added, addedFits := refineSpan(p.span, decimals-p.batch.Decimals)
	if oldFits && addedFits {
		c.span, c.decimals = index.Interval{From: min(old.From, added.From), To: max(old.To, added.To)}, decimals
		return nil
	}
	row := max(0, slices.IndexFunc(p.batch.Edges, func(e index.Edge) bool {
		_, fits := times.Refine(e.T, decimals-p.batch.Decimals)
		return !fits || (!oldFits && e.T%10 != 0)
	}))
	return atLine(p.lines[row], errNoRoom(p.timeText(row), decimals))
}

func errNoRoom(time string, decimals int) error {
	return message.Refuse("the time %s and the others do not all fit 64 bits with %d decimals: give fewer with {time-round}", time, decimals)
}

func refineSpan(span index.Interval, digits int) (index.Interval, bool) {
	if span.From > span.To {
		return noSpan, true
	}
	from, fromFits := times.Refine(span.From, digits)
	to, toFits := times.Refine(span.To, digits)
	return index.Interval{From: from, To: to}, fromFits && toFits
}
