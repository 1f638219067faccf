package edgelist

import (
	"fmt"
	"strings"
	"testing"
	_ "time/tzdata"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/table"
)

// withTimes returns a file with these times, and edges returns its rows.
func withTimes(times ...string) string {
	return "u\tv\ttime\na\tb\t" + strings.Join(times, "\na\tb\t") + "\n"
}

func edges(times ...string) (rows []string) {
	for _, t := range times {
		rows = append(rows, "a|b|"+t)
	}
	return rows
}

func TestNumbers(t *testing.T) {
	const lowest, highest = "-9223372036854775808", "9223372036854775807"
	run(t, []scenario{
		{name: "small", in: withTimes("0", "-5", "+3", "007", ".5", "1e3", "25E-2", "-0.0"), want: edges("0", "-5", "3", "7", "0.5", "1000", "0.25", "0"), unit: "step"},
		{name: "extreme", in: withTimes(lowest, highest), want: edges(lowest, highest)},
		{name: "beyond a float", in: withTimes("1600000000.123456789", "1.084585996e+09"), want: edges("1600000000.123456789", "1084585996"), unit: "s"},
		{name: "too large", in: withTimes("9223372036854775808"), err: "does not fit 64 bits"},
		{name: "too fine", in: withTimes("0.30000000000000004"), opts: Options{SkipBad: true}, err: "--time-round"},
		{name: "too fine together", in: withTimes("1600000000000", "1600000000000.1", "0.123456789"), err: "line 4: the time \"0.123456789\" and the others"},
		{name: "rounded", in: withTimes("0.30000000000000004", "0.995", "-0.005", "0.004"), opts: Options{TimeRound: "2"}, want: edges("0.3", "1", "-0.01", "0")},
		{name: "rounded to a finer unit", in: withTimes("1600000000.12345"), opts: Options{TimeRound: "1ms"}, want: edges("1600000000.123")},
		{name: "rounded to a coarser unit", in: withTimes("1600000000501"), opts: Options{TimeRound: "s"}, want: edges("1600000001000"), unit: "ms"},
		{name: "rounded to no unit", in: withTimes("1.5"), opts: Options{TimeRound: "s"}, err: "needs times with a unit"},
		{name: "decimal comma", in: "a;b;1,5\na;b;1,250\na;b;1.000\n", want: edges("1.5", "1.25", "1000")},
		{name: "thousands", in: withTimes("1,600,000,000", "1 600 000 001"), want: edges("1600000000", "1600000001")},
		{name: "unclear comma", in: withTimes("1,250"), err: "decimal-point or decimal-comma"},
		{name: "unclear point", in: "a;b;18\na;b;1.147\n", err: "decimal-point or decimal-comma"},
		{name: "settled point", in: "a;b;1.147\n", opts: Options{TimeLayout: "decimal-point"}, want: edges("1.147")},
		{name: "by a spreadsheet", in: withTimes("1.08204E+09"), want: edges("1082040000"), note: "rounded the time"},
		{name: "not a number", in: withTimes("1", "NaN"), err: "line 3"},
	})
}

func TestDateSpellings(t *testing.T) {
	const noon, midnight = "1616587200", "1616544000" // of 24 March 2021
	var scenarios []scenario
	for want, spellings := range map[string][]string{
		noon: {
			"2021-03-24T12:00:00Z", "2021-03-24 12:00", "2021-03-24T13:30:00+01:30", "2021-03-24 07:00:00 -0500", "2021-03-24 14:00:00+02",
			"2021-03-24 12:00:00.000 UTC", "20210324T120000Z", "2021/03/24 12:00:00", "24/03/2021 12:00", "3/24/2021 12:00 PM", "3/24/21 12:00",
			"24.03.2021, 12:00", "Wed, 24 Mar 2021 04:00:00 -0800 (PST)", "Wed Mar 24 12:00:00 +0000 2021", "24/Mar/2021:12:00:00 +0000",
			"March 24th, 2021 12pm", "2021-03-24 13:00 GMT+1",
		},
		midnight:       {"2021-03-24", "24 March 2021", "24-Mar-21", "Mar 24, 2021", "2021-Mar-24", "24MAR2021", "2021-03-23T24:00", "3/24/2021 12:00 AM"},
		"-0.25":        {"1969-12-31T23:59:59.75Z", "1969-12-31 23:59:59,750000000000"},
		"-30610224000": {"1000-01-01", "1000-01"},
	} {
		for _, spelling := range spellings {
			scenarios = append(scenarios, scenario{name: spelling, in: withTimes(spelling), want: edges(want), unit: "s"})
		}
	}
	for _, invalid := range []string{"2021-02-29", "2021-03-24 25:00", "2021-03-24T10:61", "13/13/2021", "2021-03-24 13:00 PM", "2021-03-24x", "17"} {
		scenarios = append(scenarios, scenario{name: invalid, in: withTimes("2021-01-01", invalid), err: "line 3"})
	}
	paris := Options{Zone: "Europe/Paris"}
	run(t, append(scenarios, []scenario{
		{name: "zone", in: withTimes("2021-03-24 13:00", "2021-03-24T12:00Z"), opts: paris, want: edges(noon, noon)},
		{name: "offset as zone", in: withTimes("2021-03-24 07:00"), opts: Options{Zone: "-05:00"}, want: edges(noon)},
		{name: "repeated hour", in: withTimes("2021-10-31 02:30 CEST", "2021-10-31 02:30 CET"), opts: paris, want: edges("1635640200", "1635643800")},
		{name: "a duration before the time of day", in: "a,b,1970-01-01,00:01:00,10:00:00", want: rows("a|b|60"), note: "--time-of-day 5"},
		{name: "eastern zones", in: withTimes("2021-03-01 07:00 EST", "2021-03-24 08:00 EDT"), want: edges("1614600000", "1616587200")},
		{name: "unknown zone", in: withTimes("2021-03-24 13:00 CET"), err: "--tz"},
		{name: "unknown zone in a layout", in: withTimes("2021 CET"), opts: Options{TimeLayout: "%Y %Z"}, err: "--tz"},
		{name: "strftime", in: withTimes("12h00 24|3|2021"), opts: Options{TimeLayout: "%Hh%M %d|%m|%Y"}, want: edges(noon)},
		{name: "strftime with a fraction", in: withTimes("20210324_120000.5"), opts: Options{TimeLayout: "%Y%m%d_%H%M%S.%f"}, want: edges(noon + ".5")},
		{name: "Go layout", in: withTimes("2021 083"), opts: Options{TimeLayout: "2006 002"}, want: edges(midnight)},
		{name: "unknown spelling", in: "a,b,24 mars 2021\n", err: "--time-layout"},
		{name: "digits", in: withTimes("20210324"), err: "--time-layout %Y%m%d"},
		{name: "digits called a date", in: "u,v,date\na,b,20210324\n", want: edges(midnight), unit: "s"},
		{name: "digits as steps", in: withTimes("20210324"), opts: Options{TimeUnit: "step"}, want: edges("20210324")},
		{name: "serial", in: "u,v,date\na,b,44279.5\n", err: "--time-layout excel"},
		{name: "serial given", in: withTimes("44279.5"), opts: Options{TimeLayout: "excel"}, want: edges(noon)},
	}...))
}

func TestDateOrder(t *testing.T) {
	const april, march = "1617408000", "1614816000" // the 3rd and the 4th
	late := scenario{name: "settled late", in: strings.Repeat("a,b,03/04/2021\n", table.SampleRows+500) + "a,\"b,1\n#x\na,b,13/04/2021\na,b,03/04/2021\n"}
	for range table.SampleRows + 500 {
		late.want = append(late.want, "a|b|"+april)
	}
	late.want, late.opts, late.note = append(late.want, edges("1618272000", april)...), Options{SkipBad: true}, fmt.Sprint("skipped line ", table.SampleRows+501)
	run(t, []scenario{
		late,
		{name: "ambiguous", in: withTimes("01/01/2021", "03/04/2021"), opts: Options{SkipBad: true}, err: `line 3: the date "03/04/2021" is ambiguous`},
		{name: "given", in: withTimes("03/04/2021"), opts: Options{DateOrder: "mdy"}, want: edges(march)},
		{name: "month first", in: withTimes("03/04/2021", "03/13/2021"), want: edges(march, "1615593600"), note: "month first"},
		{name: "both", in: withTimes("13/04/2021", "04/13/2021"), opts: Options{SkipBad: true}, err: "line 3"},
		{name: "day or year", in: withTimes("21/03/04"), err: "--date-order"},
		{name: "year", in: withTimes("21/03/04"), opts: Options{DateOrder: "ymd"}, want: edges(march)},
	})
}

func TestUnits(t *testing.T) {
	const s, ms, ns = "1600000000", "1600000000123", "1600000000123456789"
	seconds, millis := storeOf(index.Clock{Unit: index.Second}, 15e8, 16e8), storeOf(index.Clock{Unit: index.Millisecond}, 15e11, 16e11)
	steps, largeSteps := storeOf(index.Clock{}, 0, 500), storeOf(index.Clock{}, 0, 2e8)
	run(t, []scenario{
		{name: "ms", in: withTimes(ms), want: edges(ms), unit: "ms"},
		{name: "us", in: withTimes(ms + "456"), want: edges(ms + "456"), unit: "us"},
		{name: "ns", in: withTimes(ns), want: edges(ns), unit: "ns"},
		{name: "one outside", in: withTimes(s, "0"), want: edges(s, "0"), unit: "step", note: "not 0 on line 3"},
		{name: "given", in: withTimes("5"), opts: Options{TimeUnit: "ms"}, want: edges("5"), unit: "ms"},
		{name: "mixed", in: withTimes(s, s, ns), opts: Options{SkipBad: true}, err: "line 4: the time " + ns + " looks like Unix nanoseconds"},
		{name: "mixed late", in: strings.Repeat("1 2 "+s+"\n", 50000) + "1 2 " + ns + "\n1 2 " + s, err: "line 50001:"},
		{name: "mixed on purpose", in: withTimes(s, ns), opts: Options{TimeUnit: "ns"}, want: edges(s, ns)},
		{name: "mixed files", in: withTimes(s), then: withTimes(ns), err: "f2, line 2"},
		{name: "finer file", in: withTimes(s), then: withTimes(s + ".25"), want: edges(s, s+".25")},
		{name: "dates after ms", in: withTimes(ms), then: withTimes("2020-09-13T12:26:40.1234Z"), want: edges(ms, ms+".4"), unit: "ms"},
		{name: "into seconds", in: withTimes(ms), store: &seconds, err: "--time-unit"},
		{name: "converted", in: withTimes(ms), opts: Options{TimeUnit: "ms"}, store: &seconds, want: edges(s + ".123"), unit: "s"},
		{name: "converted up", in: withTimes(s + ".5"), opts: Options{TimeUnit: "s"}, store: &millis, want: edges(s + "500"), unit: "ms"},
		{name: "small into seconds", in: withTimes("5"), store: &seconds, want: edges("5"), unit: "s", note: "taken to be in s"},
		{name: "steps into seconds", in: withTimes("5"), opts: Options{TimeUnit: "step"}, store: &seconds, err: "does not suit"},
		{name: "too fine for the store", in: withTimes("1", "0.123456789"), store: &millis, err: "line 3: the time 0.123456789 and the others"},
		{name: "Unix into steps", in: withTimes(s), store: &steps, err: "--time-unit"},
		{name: "steps that grow", in: withTimes("300000000"), store: &largeSteps, want: edges("300000000"), unit: "step"},
		{name: "dates into steps", in: withTimes("2021-03-24"), store: &steps, err: "times before it have no unit"},
		{name: "unit adopted", in: withTimes("600"), opts: Options{TimeUnit: "s"}, store: &steps, want: edges("600"), unit: "s"},
	})
}
