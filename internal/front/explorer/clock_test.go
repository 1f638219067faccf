package explorer_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/chromedp/chromedp"

	"github.com/kdelta-db/kdelta/index"
)

// clocks checks the page's clock against the store's: each must read what the other writes, to the tick.
func clocks(b bench) {
	url := b.serveWithoutShuffles("demo.db").url
	t := b.newTab(false)
	t.do(chromedp.Navigate(url))
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		clock := index.Clock{Unit: index.Unit(r.IntN(5)), Decimals: r.IntN(2) * r.IntN(index.MaxDecimals+1)}
		clock.Dates = clock.Unit == index.Second && r.IntN(2) == 0
		ticks := func() int64 { return r.Int64() >> (2 + r.IntN(60)) }
		from, length := index.Time(ticks()*int64(1-2*r.IntN(2))), index.Delta(ticks())
		if day, err := clock.ParseDelta("1d"); err == nil && day < 1<<60 && r.IntN(3) == 0 {
			from, length = from-from%index.Time(day), day-1
		}
		interval := index.Interval{From: from, To: from.Plus(length)}

		got := value[[]string](t, fmt.Sprintf(`import(new URL("clock.js", document.querySelector("script").src)).then(({Clock}) => {
			const clock = new Clock({time_unit: %q, time_decimals: %d}), {from, to} = clock.bounds({from: %dn, to: %dn});
			return [from, to, clock.duration(%dn), clock.human(clock.read(%q)), String(clock.tryRead(to, true))];
		})`, clock.Unit, clock.Decimals, interval.From, interval.To, length, clock.FormatTime(from)))
		if back, err := clock.ParseInterval(got[0], got[1], nil); err != nil || back != interval || got[4] != strconv.FormatInt(int64(interval.To), 10) {
			t.Errorf("%+v: %v is written as %v, and read as %v: %v", clock, interval, got, back, err)
		}
		if back, err := clock.ParseDelta(got[2]); err != nil || back != length {
			t.Errorf("%+v: %d ticks are written as %s: %v", clock, length, got[2], err)
		}
		if finest, _ := clock.ParseDelta("1ns"); finest <= 1 && got[3] != clock.HumanTime(from) {
			t.Errorf("%+v: %s is shown as %s", clock, clock.HumanTime(from), got[3])
		}
	}
}
