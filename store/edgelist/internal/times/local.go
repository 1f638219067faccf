package times

import (
	"math/bits"
	"time"
)

// Local is what can be in doubt about a time that has no offset.
type Local struct {
	// HasBareHour says that the time has an hour without AM or PM.
	HasBareHour bool
	Hour        uint8
	Change      Change
}

// A Change is what a change of clocks does to a local time.
type Change uint8

// When clocks go forward they skip some times, and when they go back they show some twice.
const (
	NoChange Change = iota
	Skipped
	Repeated
)

// place returns the instant at which the clocks of a zone show a time, which is given as if it were in UTC.
func (l *Local) place(wall time.Time, zone *time.Location) time.Time {
	if zone == time.UTC {
		return wall
	}
	year, month, day := wall.Date()
	hour, minute, second := wall.Clock()
	t := time.Date(year, month, day, hour, minute, second, wall.Nanosecond(), zone)
	shows := func(instant time.Time) bool {
		_, offset := instant.In(zone).Zone()
		return instant.Unix()+int64(offset) == wall.Unix()
	}
	if !shows(t) {
		l.Change = Skipped
		return t
	}
	const longestChange = 3 * time.Hour
	for _, near := range [...]time.Duration{-longestChange, longestChange} {
		_, offset := t.Add(near).Zone()
		if other := wall.Add(-time.Duration(offset) * time.Second); !other.Equal(t) && shows(other) {
			l.Change = Repeated
		}
	}
	return t
}

// Hours collects the hours of times that have neither an offset nor AM or PM.
type Hours struct {
	seen  uint32 // a bit for each hour
	times int
}

// Add counts one time.
func (h *Hours) Add(l Local) {
	if l.HasBareHour {
		h.seen |= 1 << l.Hour
		h.times++
	}
}

// Merge counts the times of another collection.
func (h *Hours) Merge(other Hours) {
	h.seen |= other.seen
	h.times += other.times
}

// SuggestTwelveHourClock reports whether the hours all lie in 1 to 12, and some are so early that they are more likely
// in the afternoon.
func (h Hours) SuggestTwelveHourClock() bool {
	const oneToTwelve, oneToSix = 0b1_1111_1111_1110, 0b111_1110
	const enoughTimes, enoughHours = 10, 3
	return h.seen&^oneToTwelve == 0 && h.seen&oneToSix != 0 && h.times >= enoughTimes && bits.OnesCount32(h.seen) >= enoughHours
}
