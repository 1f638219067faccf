package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// An axis places values along one side.
type axis struct {
	label string
	log   bool
	// zero is how many decades below 1 a logarithmic axis of whole numbers puts 0. Without it, 0 has no place.
	zero float64
	// lo and hi are the ends, in decades if the axis is logarithmic.
	lo, hi float64
	// ticks returns about n with a label, or fewer.
	ticks func(n int) []tick
}

// A tick without a label is a minor one. A detail stands in a second line, such as the year under a month.
type tick struct {
	value         float64
	label, detail string
}

func (a axis) warp(v float64) float64 {
	switch {
	case !a.log:
		return v
	case a.zero > 0 && v < 1:
		return (v - 1) * a.zero
	}
	return math.Log10(v)
}

// share returns 0 for a value at the axis's start, and 1 at its end.
func (a axis) share(v float64) float64 { return (a.warp(v) - a.lo) / (a.hi - a.lo) }

// spanning returns the axis with ends that lie a share of its length beyond two values.
func (a axis) spanning(least, most, margin float64) axis {
	a.lo, a.hi = a.warp(least), a.warp(most)
	margin *= a.hi - a.lo
	a.lo, a.hi = a.lo-margin, a.hi+margin
	return a
}

// fit returns as many ticks as have room on an axis of some length, given the room that each label needs.
func (a axis) fit(length vg.Length, room func(tick) vg.Length) (ticks []tick) {
	for n := 10; n > 0; n-- {
		ticks = slices.DeleteFunc(a.ticks(n), func(t tick) bool { return math.Abs(a.share(t.value)-0.5) > 0.5+1e-9 })
		end, crowded := vg.Length(math.Inf(-1)), false
		for _, t := range ticks {
			apart := a.log && t.value == 0 // fewer ticks would give it no more room
			if at := length * vg.Length(a.share(t.value)); t.label != "" && !apart {
				crowded = crowded || at-room(t)/2 < end
				end = at + room(t)/2
			}
		}
		if !crowded {
			break
		}
	}
	return ticks
}

// A spread is the range of some values that are not negative.
type spread struct {
	least, most float64 // of those above 0
	zero        bool
}

func noValues() spread { return spread{least: math.Inf(1), most: math.Inf(-1)} }

func (s *spread) add(values ...float64) {
	for _, v := range values {
		s.zero = s.zero || v == 0
		if v > 0 {
			s.least, s.most = min(s.least, v), max(s.most, v)
		}
	}
}

const (
	margin = 0.035
	// logRatio is the ratio of the highest value to the lowest from which an axis is logarithmic.
	logRatio = 25
)

// linearAxis runs from 0.
func linearAxis(label string, most float64) axis {
	if most <= 0 {
		most = 1
	}
	return axis{label: label, ticks: func(n int) []tick { return evenTicks(0, most*(1+margin), n, 0) }}.spanning(0, most, margin)
}

// amountAxis is for values above 0.
func amountAxis(label string, s spread) axis {
	if s.most < logRatio*s.least {
		return linearAxis(label, s.most)
	}
	return logAxis(label, s).spanning(s.least, s.most, margin)
}

func countAxis(label string, s spread) axis {
	switch {
	case s.most < logRatio*s.least:
		most := max(s.most, 1)
		return wholeAxis(label, 0, most*(1+margin)).spanning(0, most, margin)
	case s.zero:
		return logAxis(label, s).spanning(0, s.most, margin)
	}
	return amountAxis(label, s)
}

// colorAxis runs from 1.
func colorAxis(label string, most float64) axis {
	most = max(most, 2)
	if most < logRatio {
		return wholeAxis(label, 1, most).spanning(1, most, 0)
	}
	return logAxis(label, spread{least: 1, most: most}).spanning(1, most, 0)
}

// kAxis stays linear for longer than the others, since the steps between shells are worth seeing.
func kAxis(label string, least, most float64) axis {
	a := wholeAxis(label, least, most)
	if most >= 400*max(least, 1) {
		a = logAxis(label, spread{least: max(least, 1), most: most, zero: least == 0})
	}
	if least == most {
		return a.spanning(least-0.5, most+0.5, 0)
	}
	return a.spanning(least, most, margin/2)
}

func wholeAxis(label string, least, most float64) axis {
	return axis{label: label, ticks: func(n int) []tick { return evenTicks(least, most, n, 1) }}
}

func logAxis(label string, s spread) axis {
	a := axis{label: label, log: true}
	if s.zero {
		s.least, a.zero = 1, max(0.3, math.Log10(s.most)/6)
	}
	first, last := int(math.Floor(math.Log10(s.least))), int(math.Ceil(math.Log10(s.most)))
	a.ticks = func(n int) (ticks []tick) {
		if s.zero {
			ticks = []tick{{label: "0"}}
		}
		every, few := (last-first)/(n+1)+1, math.Log10(s.most/s.least) < 2.2 && n > 5
		for power := first; power <= last; power++ {
			for digit := 1; digit < 10 && (digit == 1 || last-first < 9); digit++ {
				t := tick{value: float64(digit) * math.Pow10(power)}
				if (digit == 1 && power%every == 0) || (few && (digit == 2 || digit == 5)) {
					t.label = formatNumber(t.value, power, first < -5 || last > 8)
				}
				ticks = append(ticks, t)
			}
		}
		return ticks
	}
	return a
}

// roundStep returns the smallest of 1, 2 and 5 times a power of ten that is at least some length, and that power.
func roundStep(length float64) (step float64, power int) {
	for power = int(math.Floor(math.Log10(length))); ; power++ {
		for _, digit := range []float64{1, 2, 5} {
			step = digit * math.Pow10(power)
			if step >= length {
				return step, power
			}
		}
	}
}

// evenTicks returns the multiples of a round step, which is at least finest.
func evenTicks(least, most float64, n int, finest float64) (ticks []tick) {
	step, power := roundStep(max((most-least)/float64(n), finest))
	for i := math.Ceil(least / step); i*step <= most; i++ {
		ticks = append(ticks, tick{value: i * step, label: formatNumber(i*step, power, power < -5 || power > 6)})
	}
	return ticks
}

// formatNumber writes a multiple of 10^power, with commas between thousands or else with an exponent.
func formatNumber(v float64, power int, exponent bool) string {
	if v == 0 {
		return "0"
	}
	if exponent {
		decimals := max(0, int(math.Floor(math.Log10(v)+1e-9))-power)
		return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "e-", "e−").Replace(strconv.FormatFloat(v, 'e', decimals, 64))
	}
	text := strconv.FormatFloat(v, 'f', max(0, -power), 64)
	for at := len(text) - 3; at > 0 && power >= 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}
