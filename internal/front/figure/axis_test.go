package figure

import (
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot/vg"

	"github.com/kdelta-db/kdelta/index"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
)

// labels returns those that fit on an axis with room for some.
func labels(a axis, room vg.Length) string {
	var all []string
	for _, t := range a.fit(room, func(tick) vg.Length { return 1 }) {
		if t.label != "" {
			all = append(all, strings.TrimSuffix(t.label+"/"+t.detail, "/"))
		}
	}
	return strings.Join(all, " | ")
}

func TestNumberTicks(t *testing.T) {
	for want, a := range map[string]axis{
		"7":                                kAxis("", 7, 7),
		"1 | 2 | 3":                        kAxis("", 1, 3),
		"0 | 50 | 100 | 150 | 200":         kAxis("", 0, 210),
		"0 | 1 | 10 | 100 | 1,000":         kAxis("", 0, 5000),
		"0 | 1 | 2":                        countAxis("", spread{least: 1, most: 2}),
		"0 | 1":                            countAxis("", noValues()),
		"100 | 1,000 | 10,000":             countAxis("", spread{least: 54, most: 40089}),
		"0 | 1 | 100 | 10,000 | 1,000,000": countAxis("", spread{least: 9, most: 9e6, zero: true}),
		"0.001 | 0.01 | 0.1":               amountAxis("", spread{least: 0.0005, most: 0.2}),
		"0.05 | 0.1 | 0.2 | 0.5 | 1":       amountAxis("", spread{least: 0.035, most: 1}),
		"1e−8 | 1e−7 | 1e−6":               amountAxis("", spread{least: 5e-9, most: 2e-6}),
		"0 | 0.2 | 0.4 | 0.6 | 0.8 | 1.0":  linearAxis("", 0),
		"0 | 5e8 | 1.0e9 | 1.5e9 | 2.0e9":  linearAxis("", 2e9),
	} {
		st.Same(t, "labels", labels(a, 7), want)
	}
}

func TestDateTicks(t *testing.T) {
	start := time.Date(2023, 12, 31, 23, 59, 58, 999_999_850, time.UTC)
	nanoseconds := index.Clock{Unit: index.Nanosecond}
	for length, want := range map[time.Duration]string{
		0:                ".999999850/31 Dec 2023 23:59:58",
		300:              ".9999999/31 Dec 2023 23:59:58 | .0000000/31 Dec 2023 23:59:59 | .0000001",
		3 * time.Second:  "23:59:59/31 Dec 2023 | 00:00:00/1 Jan 2024 | 00:00:01",
		40 * time.Minute: "00:00/1 Jan 2024 | 00:10 | 00:20 | 00:30",
		40 * time.Hour:   "00:00/1 Jan 2024 | 12:00 | 00:00/2 Jan 2024 | 12:00",
		25 * day:         "1 Jan/2024 | 8 Jan | 15 Jan | 22 Jan",
		400 * day:        "Jan/2024 | Apr | Jul | Oct | Jan/2025",
		7000 * day:       "2025 | 2030 | 2035 | 2040",
	} {
		from := index.Time(start.UnixNano())
		st.Same(t, length, labels(timeAxis(nanoseconds, index.Interval{From: from, To: from + index.Time(length)}, nil), 5), want)
	}

	year := func(y int) index.Time { return index.Time(time.Date(y, 1, 1, 0, 0, 0, 0, time.UTC).Unix()) }
	a := timeAxis(index.Clock{Unit: index.Second}, index.Interval{From: year(1150), To: year(2000)}, nil)
	st.Same(t, "centuries", labels(a, 5), "1200 | 1400 | 1600 | 1800 | 2000")
	st.Same(t, "the place of 1800", a.ticks(5)[3].value, float64(year(1800)-year(1150)))
}

func TestPlainTimeTicks(t *testing.T) {
	a := timeAxis(index.Clock{Decimals: 2}, index.Interval{From: -120, To: 60}, nil)
	st.Same(t, "labels", labels(a, 5), "−1 | −0.5 | 0 | 0.5")
	st.Same(t, "the place of −1", a.ticks(4)[0].value, 20.0)

	a = timeAxis(index.Clock{Unit: index.Second, Dates: true}, index.Always(), nil)
	st.Same(t, "beyond the calendar", a.label+": "+labels(a, 4), "Time (s): −5000000000000000000 | 0 | 5000000000000000000")
	a = timeAxis(index.Clock{}, index.Interval{From: math.MaxInt64, To: math.MaxInt64}, nil)
	st.Same(t, "the last time", labels(a, 4), "9223372036854775807")
}

func TestLengths(t *testing.T) {
	seconds, nanoseconds := index.Clock{Unit: index.Second}, index.Clock{Unit: index.Nanosecond}
	for want, got := range map[string]string{
		"1 d 3 h 29 min 8 s":                  formatDelta(seconds, 98948),
		"0 s":                                 formatDelta(seconds, 0),
		"250 ms":                              formatDelta(nanoseconds, 25e7),
		"1.234 µs":                            formatDelta(nanoseconds, 1234),
		"12.6 h":                              formatLength(seconds, 45333, 3),
		"8340":                                formatLength(index.Clock{}, 8340, 3),
		"1970-01-01 to 1970-01-12":            formatInterval(seconds, index.Interval{To: 1e6}, nil),
		"1970-01-01 00:00:00 to 00:01:40 UTC": formatInterval(seconds, index.Interval{To: 100}, nil),
	} {
		st.Same(t, "text", got, want)
	}
}
