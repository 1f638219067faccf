package figure

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/kdelta-db/kdelta/index"
)

const day = 24 * time.Hour

// dates returns the ends of an interval as dates in a zone, if the clock has them exactly. No zone means UTC.
func dates(clock index.Clock, in index.Interval, zone *time.Location) (from, to time.Time, ok bool) {
	zone = cmp.Or(zone, time.UTC)
	from, fromOK := clock.Date(in.From)
	to, toOK := clock.Date(in.To)
	return from.In(zone), to.In(zone), fromOK && toOK && clock.Seconds(1) >= 1e-9
}

// zoneName returns the name of a date's zone, such as UTC, Europe/Paris or UTC+01:00.
func zoneName(date time.Time) string {
	name := date.Location().String()
	if name == "" || name[0] == '+' || name[0] == '-' {
		return "UTC" + date.Format("-07:00")
	}
	return name
}

// timeAxis places a time by its distance from the interval's start, which a float holds better than the time itself.
func timeAxis(clock index.Clock, in index.Interval, zone *time.Location) axis {
	a := axis{label: "Time", lo: -0.5, hi: float64(in.To.Since(in.From)) + 0.5}
	if from, to, ok := dates(clock, in, zone); ok {
		a.label += " (" + zoneName(from) + ")"
		a.ticks = func(n int) []tick { return dateTicks(from, to, clock.Seconds(1), n) }
		return a
	}
	clock.Dates = false
	if clock.Unit != index.Step {
		a.label += " (" + clock.Unit.String() + ")"
	}
	a.ticks = func(n int) (ticks []tick) {
		round, _ := roundStep(min(max(float64(in.To.Since(in.From))/float64(n), 1), 5e18))
		step := index.Time(round)
		for i := in.From / step; i <= in.To/step; i++ {
			if t := i * step; in.Contains(t) {
				ticks = append(ticks, tick{value: float64(t.Since(in.From)), label: strings.Replace(clock.FormatTime(t), "-", "−", 1)})
			}
			if i == math.MaxInt64 {
				break
			}
		}
		return ticks
	}
	return a
}

// A stride is the distance between two dates on an axis: some months, or else a duration.
type stride struct {
	months        int
	length        time.Duration
	label, detail string // layouts
}

// strideOf returns the shortest usual stride of at least some seconds.
func strideOf(seconds float64) stride {
	const date, month = "2 Jan 2006", 30.44 * 24 * 3600
	if step, power := roundStep(seconds); step < 1 {
		return stride{length: time.Duration(math.Round(step * 1e9)), label: "." + strings.Repeat("0", -power), detail: date + " 15:04:05"}
	}
	for _, level := range []struct {
		unit          time.Duration
		counts        []time.Duration
		label, detail string
	}{
		{time.Second, []time.Duration{1, 2, 5, 10, 15, 30}, time.TimeOnly, date},
		{time.Minute, []time.Duration{1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720}, "15:04", date},
		{day, []time.Duration{1, 2, 7, 14}, "2 Jan", "2006"},
	} {
		for _, count := range level.counts {
			if length := count * level.unit; length.Seconds() >= seconds {
				return stride{length: length, label: level.label, detail: level.detail}
			}
		}
	}
	for _, months := range []int{1, 2, 3, 6} {
		if float64(months)*month >= seconds {
			return stride{months: months, label: "Jan", detail: "2006"}
		}
	}
	years, _ := roundStep(max(1, seconds/(12*month)))
	return stride{months: 12 * int(years), label: "2006"}
}

// dateTicks returns round dates, at their distance from the first in a clock's ticks of some seconds.
func dateTicks(from, to time.Time, seconds float64, n int) (ticks []tick) {
	since := func(t time.Time) float64 { // a Duration ends at 292 years
		return (float64(t.Unix()-from.Unix()) + float64(t.Nanosecond()-from.Nanosecond())/1e9) / seconds
	}
	s := strideOf(seconds * max(since(to)/float64(n), 1))
	shownDetail := ""
	for _, t := range s.roundDates(from, to) {
		if t.Before(from) || t.After(to) {
			continue
		}
		next := tick{value: since(t), label: t.Format(s.label)}
		if detail := t.Format(s.detail); detail != shownDetail {
			next.detail, shownDetail = detail, detail
		}
		ticks = append(ticks, next)
	}
	return ticks
}

// roundDates returns the dates that look round in the zone of two others, from about the first to about the second.
func (s stride) roundDates(from, to time.Time) (round []time.Time) {
	if s.months == 0 && s.length <= time.Hour { // these stay round when the clocks change
		beyond := onWall(from).Sub(onWall(from).Truncate(s.length))
		for t := from.Add(-beyond); !t.After(to); t = t.Add(s.length) {
			round = append(round, t)
		}
		return round
	}

	// Longer steps are taken on a clock without summer time.
	wall := onWall(from).Truncate(s.length) // weeks start on Monday, as the year 1 did
	if s.months > 0 {
		month := 12*from.Year() + int(from.Month()-1)
		wall = time.Date(0, time.Month(1+month-month%s.months), 1, 0, 0, 0, 0, time.UTC)
	}
	for ; !wall.After(onWall(to)); wall = wall.AddDate(0, s.months, 0).Add(s.length) {
		if t := sameOnWall(wall, from.Location()); onWall(t).Equal(wall) { // or else the start of summer time skips it
			round = append(round, t)
		}
	}
	return round
}

// onWall returns the time in UTC that reads as another does in its own zone.
func onWall(t time.Time) time.Time { return sameOnWall(t, time.UTC) }

func sameOnWall(t time.Time, zone *time.Location) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), zone)
}

// formatInterval gives the ends of a long interval as days, and otherwise exactly.
func formatInterval(clock index.Clock, in index.Interval, zone *time.Location) string {
	const exactly = "2006-01-02 15:04:05.999999999"
	from, to, ok := dates(clock, in, zone)
	if !ok {
		clock.Dates = false
		return "time " + clock.FormatTime(in.From) + " to " + clock.FormatTime(in.To)
	}
	if to.Sub(from) >= 6*day {
		return from.Format(time.DateOnly) + " to " + to.Format(time.DateOnly)
	}
	end := strings.TrimPrefix(to.Format(exactly), from.Format("2006-01-02 "))
	return from.Format(exactly) + " to " + end + " " + zoneName(from)
}

// formatDelta gives Δ exactly, with the usual symbols for its units: "3 h 29 min 8 s".
func formatDelta(clock index.Clock, d index.Delta) string {
	if d == index.Inf {
		return "∞"
	}
	if clock.Unit != index.Step && d > 0 && clock.Seconds(d) < 1e-3 {
		return formatLength(clock, float64(d), 12)
	}
	return strings.TrimSpace(strings.NewReplacer("ms", " ms", "d", " d ", "h", " h ", "m", " min ", "s", " s").Replace(clock.HumanDelta(d)))
}

// formatLength gives some ticks in the unit that suits them, to some significant digits.
func formatLength(clock index.Clock, ticks float64, digits int) string {
	seconds := ticks * clock.Seconds(1)
	length, symbol := seconds, ""
	for i, unit := range []float64{1e-9, 1e-6, 1e-3, 1, 60, 3600, 86400, 365.25 * 86400} {
		if clock.Unit != index.Step && (i == 0 || seconds >= unit) {
			length, symbol = seconds/unit, []string{" ns", " µs", " ms", " s", " min", " h", " d", " yr"}[i]
		}
	}
	if length >= 1000 && length < 1e6 {
		digits = 6 // and so no exponent
	}
	return strconv.FormatFloat(length, 'g', digits, 64) + symbol
}
