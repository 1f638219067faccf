package figure

import (
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// slack makes up for the rounding of a division, which could turn 1 min into 60 s.
const slack = 1e-9

// A deltaScale places Δ on a logarithmic axis. A Δ is placed by its ratio to the least one above 0, so that 0 can
// stand a little apart on the left, as it does on an axis of counts.
type deltaScale struct {
	clock       index.Clock
	least, most index.Delta
	zero        bool // 0 has a place
}

// newDeltaScale returns the scale for some Δ, which ascend.
func newDeltaScale(clock index.Clock, deltas []index.Delta) deltaScale {
	s := deltaScale{clock: clock, least: 1, most: max(1, deltas[len(deltas)-1]), zero: deltas[0] == 0}
	if at := slices.IndexFunc(deltas, func(d index.Delta) bool { return d > 0 }); at >= 0 {
		s.least = deltas[at]
	}
	return s
}

func (s deltaScale) place(d index.Delta) float64 { return float64(d) / float64(s.least) }

// axis returns the axis, as yet without its ends.
func (s deltaScale) axis() axis {
	a := axis{label: "Δ (logarithmic)", log: true, ticks: s.ticks}
	if s.zero {
		a.zero = max(0.3, math.Log10(s.place(s.most))/10)
	}
	return a
}

// ticks returns about n round Δ with a label, or fewer. Those that are passed over become minor ticks.
func (s deltaScale) ticks(n int) (ticks []tick) {
	if s.zero {
		ticks = []tick{{label: "0"}}
	}
	marks := s.marks(0)
	if len(marks) < 3 {
		marks = s.marks(1)
	}
	if len(marks) < 2 {
		marks = slices.Compact([]float64{float64(s.least), float64(s.most)})
	}
	every := (len(marks)-1)/n + 1
	for i, mark := range marks {
		t := tick{value: mark / float64(s.least)}
		if i%every == 0 {
			t.label = formatLength(s.clock, mark*(1+slack), 4)
		}
		ticks = append(ticks, t)
	}
	return ticks
}

// marks returns the round Δ on the scale, in the clock's ticks. With a detail of 0 there is about one to a decade, and
// with 1 there are about three.
func (s deltaScale) marks(detail int) (marks []float64) {
	const minute, hour, day, year = 60, 3600, 86400, 365.25 * 86400
	var all []float64 // in seconds or steps
	decades := func(unit float64, from, to int) {
		for power := from; power < to; power++ {
			for _, digit := range [][]float64{{1}, {1, 2, 5}}[detail] {
				all = append(all, digit*math.Pow10(power)*unit)
			}
		}
	}
	if s.clock.Unit == index.Step {
		decades(1, -9, 20)
	} else {
		decades(1, -18, 0)
		all = append(all, [][]float64{
			{1, 10, minute, 10 * minute, hour, 6 * hour, day, 7 * day, 30 * day},
			{
				1, 2, 5, 10, 30, minute, 2 * minute, 5 * minute, 10 * minute, 30 * minute, hour, 2 * hour, 6 * hour, 12 * hour,
				day, 2 * day, 7 * day, 14 * day, 30 * day, 90 * day, 180 * day,
			},
		}[detail]...)
		decades(year, 0, 12)
	}
	for _, seconds := range all {
		if mark := seconds / s.clock.Seconds(1); mark >= float64(s.least)*(1-slack) && mark <= float64(s.most)*(1+slack) {
			marks = append(marks, mark)
		}
	}
	return marks
}
