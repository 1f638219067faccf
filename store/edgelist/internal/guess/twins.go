package guess

import (
	"cmp"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/store/edgelist/internal/some"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/times"
)

// Exports often give one time in several columns: as a Unix time and as a date, in UTC and in local time, or as a
// date-time and as its day. The functions here tell such twins from different times, and pick the best of them.

const oneHour, oneDay = 3600, 24 * 3600 // in seconds

// A series is the times of some rows in one column, or in a date and its time of day.
type series struct {
	column int
	times  []times.Rough
	filled int
	step   float64 // the finest of any row
	// certainty is how little the times depend on a guess of their zone. A name such as created_utc adds to it.
	certainty int
}

// The certainties, before a name adds 1.
const (
	localTime       = 0
	abbreviatedZone = 2
	certainTime     = 4
)

func (g *guesser) seriesOf(columns []int) series {
	var cells [][]byte
	for _, row := range spread(g.rows) {
		if len(columns) == 1 {
			cells = append(cells, firstTime(row.Cell(columns[0])))
		} else {
			cells = append(cells, g.appendJoined(nil, row.Cells, columns))
		}
	}
	s := series{column: columns[0], times: g.Times.Roughly(cells), step: oneDay, certainty: localTime}
	for _, t := range s.times {
		if t == (times.Rough{}) {
			continue
		}
		s.filled++
		s.step = min(s.step, t.Step)
		if t.Certain {
			s.certainty = certainTime
		} else if t.Abbreviated {
			s.certainty = abbreviatedZone
		}
	}
	if hasWordAmong(g.Name(columns[0]), "utc gmt") {
		s.certainty++
	}
	return s
}

// compareSeries puts the better of two twins last.
func compareSeries(a, b series) int {
	isDays := func(s series) float64 { return math.Floor(s.step / oneDay) }
	return cmp.Or(cmp.Compare(isDays(b), isDays(a)), cmp.Compare(a.certainty, b.certainty), cmp.Compare(b.step, a.step), cmp.Compare(a.filled, b.filled))
}

// A likeness is how one series relates to another.
type likeness int

const (
	different likeness = iota
	same               // as far as the coarser one tells
	shifted            // by the offset of some zone
)

// likeness returns how a series relates to a better one.
func (s series) likeness(better series) likeness {
	const farthestZone, zoneStep = 14 * oneHour, 15 * 60
	var gaps []float64
	for i, t := range s.times {
		if t != (times.Rough{}) && better.times[i] != (times.Rough{}) {
			gaps = append(gaps, better.times[i].Seconds-t.Seconds)
		}
	}
	if len(gaps) == 0 || len(gaps) < s.filled {
		return different
	}
	least, most := slices.Min(gaps), slices.Max(gaps)
	slack := max(s.step, better.step, 1)
	isOffset := func(gap float64) bool {
		return math.Abs(math.Remainder(gap, zoneStep)) <= slack && math.Abs(gap) <= farthestZone+slack
	}
	switch {
	case s.step == oneDay && better.step < oneDay:
		// The days may be those of any one zone, whose clocks may change by an hour.
		if most-least < oneDay+oneHour && least >= -farthestZone && most < oneDay+farthestZone {
			return same
		}
	case max(-least, most) < slack:
		return same
	case better.certainty > s.certainty && slack < oneDay && some.All(gaps, isOffset) && (slack == 1 || most-least <= oneHour+slack):
		return shifted
	}
	return different
}

// bestOfEqual returns the best of some columns if they all give the same times, and otherwise unknown.
func (g *guesser) bestOfEqual(columns []int) int {
	if len(columns) == 1 {
		return columns[0]
	}
	var all []series
	for _, column := range columns[:min(len(columns), mostCandidates)] {
		s := g.seriesOf(g.withClock(column, true))
		s.column = column
		all = append(all, s)
	}
	best := slices.MaxFunc(all, compareSeries)
	if slices.ContainsFunc(all, func(s series) bool { return s.column != best.column && s.likeness(best) == different }) {
		return unknown
	}
	return best.column
}

// betterTwin returns a column that gives the chosen times with their zone, or with their time of day, or else unknown.
func (g *guesser) betterTwin() int {
	chosen := g.seriesOf(g.Time)
	if chosen.filled == 0 || (chosen.certainty > certainTime && chosen.step < oneDay) {
		return unknown
	}
	var twins []series
	for _, column := range g.free(func(column int) bool { return !isOtherTimeName(g.Name(column)) && g.profile(column).absolute() }) {
		other := g.seriesOf([]int{column})
		if compareSeries(other, chosen) <= 0 {
			continue
		}
		switch likeness := chosen.likeness(other); {
		case likeness == different:
		case likeness == shifted,
			chosen.step == oneDay && other.step < oneDay,
			other.certainty == abbreviatedZone && chosen.certainty < abbreviatedZone && !g.options.HasZone:
			twins = append(twins, other)
		}
	}
	if len(twins) == 0 {
		return unknown
	}
	return slices.MaxFunc(twins, compareSeries).column
}
