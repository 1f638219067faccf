package index

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
	_ "time/tzdata" // zones, where the system has none
)

var (
	steps   = Clock{}
	seconds = Clock{Unit: Second}
	tenths  = Clock{Unit: Second, Decimals: 1}
	millis  = Clock{Unit: Millisecond}
	nanos   = Clock{Unit: Nanosecond}
)

func TestParseDelta(t *testing.T) {
	for _, c := range []struct {
		clock Clock
		text  string
		want  Delta
		whole bool
	}{
		{steps, "0", 0, true},
		{steps, "-0", 0, true},
		{steps, " 010 ", 10, true},
		{steps, "1e3", 1000, true},
		{steps, "2.9", 2, false},
		{steps, "INF", Inf, true},
		{steps, "18446744073709551614", Inf - 1, true},
		{seconds, "90s", 90, true},
		{seconds, "1.5H", 5400, true},
		{seconds, "1w 1d12h", 734400, true},
		{seconds, "10 min", 600, true},
		{seconds, "1500ms", 1, false},
		{tenths, "0.3", 3, true},
		{tenths, "1m", 600, true},
		{millis, "7", 7, true},
		{nanos, "2µs", 2000, true},
		{nanos, "2μs", 2000, true},
	} {
		if got, err := c.clock.ParseDelta(c.text); got != c.want || err != nil || c.clock.IsWhole(c.text) != c.whole {
			t.Errorf("%+v, %q: got %d, %v, whole %v; want %d", c.clock, c.text, got, err, c.clock.IsWhole(c.text), c.want)
		}
	}
}

func TestParseDeltaSaysWhatIsWrong(t *testing.T) {
	for want, texts := range map[string][]string{
		"is not a number": {"", "h", "3y", "1h30", "1/2", "0x10", "1_000", "NaN", "1e999999999", "1..2s", "--1s", "p50"},
		"is negative":     {"-1", "-0.1", "-3h"},
		"use inf":         {"18446744073709551616", "1e100", "99999999999999w"},
	} {
		for _, text := range texts {
			if _, err := seconds.ParseDelta(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want an error with %q", text, err, want)
			}
		}
	}
	if _, err := steps.ParseDelta("3h"); err == nil || !strings.Contains(err.Error(), "TimeUnit") {
		t.Errorf("a duration without a unit: got %v", err)
	}
}

func TestParseInterval(t *testing.T) {
	const may1, hour, day = 1083369600, 3600, 86400
	for _, c := range []struct {
		clock          Clock
		from, to, zone string
		want           Interval
	}{
		{steps, "", "", "", Always()},
		{steps, "-5", "", "", Interval{-5, MaxTime}},
		{steps, "-2.5", "2.5", "", Interval{-2, 2}},
		{steps, "1.2", "1.8", "", Interval{2, 1}},
		{steps, "-1e30", "1e30", "", Always()},
		{steps, "1e30", "", "", Interval{MaxTime, MinTime}},
		{steps, "", "-1e30", "", Interval{MaxTime, MinTime}},
		{seconds, "2004-05-01", "2004-05-01", "", Interval{may1, may1 + day - 1}},
		{millis, "2004-05-01", "2004-05-01", "", Interval{may1 * 1000, (may1+day)*1000 - 1}},
		{seconds, "2004-05-01 12:00", "2004-05-01", "", Interval{may1 + 12*hour, may1 + day - 1}},
		{seconds, "2004-05-01t02:00:00+02:00", "2004-05-01T01:00Z", "Asia/Tokyo", Interval{may1, may1 + hour}},
		{tenths, "2004-05-01T00:00:00.25", "2004-05-01T00:00:00.75", "", Interval{may1*10 + 3, may1*10 + 7}},
		{seconds, "", "1969-12-31", "", Interval{MinTime, -1}},
		{nanos, "0001-01-01", "9999-12-31", "", Always()},
		// Days on which clocks went forward: at 02:00, at the start of the day, and at its end.
		{seconds, "2021-03-28", "2021-03-28", "Europe/Berlin", Interval{1616886000, 1616886000 + 23*hour - 1}},
		{seconds, "2018-11-04", "2018-11-04", "America/Sao_Paulo", Interval{1541300400, 1541300400 + 23*hour - 1}},
		{seconds, "2018-11-03", "2018-11-03", "America/Sao_Paulo", Interval{1541300400 - day, 1541300400 - 1}},
		{seconds, "2021-03-28", "2021-03-28", "Asia/Beirut", Interval{1616882400, 1616882400 + 23*hour - 1}},
		// A day whose first hour came twice.
		{seconds, "2021-10-29", "2021-10-29", "Asia/Amman", Interval{1635454800, 1635454800 + 25*hour - 1}},
	} {
		zone, err := time.LoadLocation(c.zone)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := c.clock.ParseInterval(c.from, c.to, zone); got != c.want || err != nil {
			t.Errorf("%+v, %q to %q %s: got %v, %v; want %v", c.clock, c.from, c.to, c.zone, got, err, c.want)
		}
	}
}

func TestParseIntervalSaysWhatIsWrong(t *testing.T) {
	for _, c := range []struct {
		clock          Clock
		from, to, want string
	}{
		{steps, "2", "1", "after it ends"},
		{seconds, "2004-05-02", "2004-05-01", "after it ends"},
		{seconds, "2004-02-30", "", "is not a number, a date"},
		{seconds, "", "yesterday", "is not a number, a date"},
		{steps, "2004-05-01", "", "TimeUnit"},
	} {
		if _, err := c.clock.ParseInterval(c.from, c.to, nil); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q to %q: got %v, want an error with %q", c.from, c.to, err, c.want)
		}
	}
}

func TestFormats(t *testing.T) {
	dates := Clock{Unit: Second, Decimals: 3, Dates: true}
	for _, c := range [][2]string{
		{steps.FormatTime(MinTime), "-9223372036854775808"},
		{tenths.FormatTime(-5), "-0.5"},
		{dates.FormatTime(-1), "1969-12-31T23:59:59.999Z"},
		{dates.FormatTime(MaxTime), "9223372036854775.807"},
		{millis.HumanTime(1500), "1970-01-01 00:00:01.5"},
		{steps.HumanTime(1500), "1500"},
		{tenths.FormatDelta(20), "2"},
		{tenths.FormatDelta(Inf), "inf"},
		{seconds.HumanDelta(0), "0s"},
		{seconds.HumanDelta(12548), "3h29m8s"},
		{tenths.HumanDelta(864005), "1d0.5s"},
		{nanos.HumanDelta(1500), "1.5us"},
		{steps.HumanDelta(3600), "3600"},
		{Unit(9).String(), "Unit(9)"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
	if millis.Seconds(1500) != 1.5 || !math.IsInf(steps.Seconds(Inf), 1) {
		t.Errorf("got %v and %v seconds, want 1.5 and +Inf", millis.Seconds(1500), steps.Seconds(Inf))
	}
}

func TestUnitsReadBack(t *testing.T) {
	for u := range Nanosecond + 1 {
		if got, err := ParseUnit(u.String()); got != u || err != nil {
			t.Errorf("%v: got %v, %v", u, got, err)
		}
	}
	if _, err := ParseUnit("h"); err == nil {
		t.Error("hours were accepted")
	}
}

// anyClock maps every byte to a clock, and reaches them all.
func anyClock(n byte) Clock {
	unit := Unit(n % 5)
	return Clock{Unit: unit, Decimals: int(n / 5 % 10), Dates: n >= 128 && unit != Step}
}

func expectRoundTrip(t *testing.T, c Clock, at Time, d Delta) {
	t.Helper()
	text := c.FormatTime(at)
	if got, err := c.ParseInterval(text, text, nil); got != (Interval{at, at}) || err != nil {
		t.Fatalf("%+v: time %d is written %q and read as %v, %v", c, at, text, got, err)
	}
	for _, text := range []string{c.FormatDelta(d), c.HumanDelta(d)} {
		if got, err := c.ParseDelta(text); got != d || err != nil {
			t.Fatalf("%+v: Δ %d is written %q and read as %d, %v", c, d, text, got, err)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for n := range 256 {
		c := anyClock(byte(n))
		expectRoundTrip(t, c, MinTime, Inf)
		expectRoundTrip(t, c, MaxTime, Inf-1)
		for range 20 {
			expectRoundTrip(t, c, Time(r.Uint64())>>r.IntN(64), Delta(r.Uint64()>>r.IntN(65)))
		}
	}
}

func FuzzParse(f *testing.F) {
	for i, text := range []string{"", "0", "-1.5e3", "1d12.5h", "inf", "1e100", "2004-05-01", "2004-05-01 12:30 +0200", "0000-01-01"} {
		f.Add(byte(29*i), text)
	}
	f.Fuzz(func(t *testing.T, clock byte, text string) {
		c := anyClock(clock)
		d, _ := c.ParseDelta(text) // a refusal gives 0, which must read back too
		in, _ := c.ParseInterval(text, "", nil)
		expectRoundTrip(t, c, in.From, d)
	})
}
