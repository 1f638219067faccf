package explorer_test

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
)

// ready resolves as soon as every panel is ready.
const ready = `new Promise((resolve, reject) => {
	const check = () => {
		if (document.body.dataset.state === "failed") reject(new Error(document.querySelector("#error").innerText));
		if (document.body.dataset.state !== "ready") return;
		observer.disconnect();
		resolve();
	};
	const observer = new MutationObserver(check);
	observer.observe(document.body, {attributeFilter: ["data-state"]});
	check();
})`

// drawn resolves to the time at which every panel is ready and a frame has been made of them.
const drawn = ready + `.then(() => new Promise(done => requestAnimationFrame(() => setTimeout(() => done(performance.now())))))`

// BenchmarkPage measures what a user waits for, in the browser, on the store that KDELTA_STORE names or else on a forum of
// 10M edges that it makes. Each step shows a new selection. Give it a count, as in -benchtime 20x.
func BenchmarkPage(b *testing.B) {
	on := newBench(b)
	db := os.Getenv("KDELTA_STORE")
	if db == "" {
		db = "forum.db"
		on.ingestForum(db, 10_000_000, "--delta 2400 --delta 64800")
	}
	url := on.serve(db)
	t := on.newTab(false)
	b.Run("first-view", func(b *testing.B) {
		measure(b, func() float64 {
			must(b, chromedp.Do(t.ctx, chromedp.Navigate("about:blank"), chromedp.Navigate(url)))
			return value[float64](t, drawn)
		})
	})

	t.do(chromedp.Navigate(url))
	day := t.param("from")[:len("2006-01-02")]
	change := func(script string) float64 {
		return value[float64](t, fmt.Sprintf(`(async () => { const start = performance.now(); %s; return await %s - start })()`, script, drawn))
	}
	const nextDay = `document.querySelector("#later").click()`
	for _, delta := range value[[]string](t, `[...document.querySelectorAll("#deltas button")].map(chip => chip.value)`) {
		for _, k := range []int{1, 3} { // all the edges, and a core
			oneDay := chromedp.Navigate(fmt.Sprintf("%s?delta=%s&k=%d&from=%s&to=%[4]s", url, delta, k, day))
			b.Run(fmt.Sprintf("next-day/delta=%s/k=%d", delta, k), func(b *testing.B) {
				t.do(oneDay)
				measure(b, func() float64 { return change(nextDay) })
			})
			b.Run(fmt.Sprintf("change-k/delta=%s/k=%d", delta, k), func(b *testing.B) {
				t.do(oneDay)
				const setK = `const k = document.querySelector("#k"); k.value = %d; k.dispatchEvent(new Event("change"))`
				measure(b, func() float64 {
					change(fmt.Sprintf(setK, k+1))
					change(nextDay)
					return change(fmt.Sprintf(setK, k))
				})
			})
		}
	}
}

// measure reports the median and the worst of the milliseconds that a step returns.
func measure(b *testing.B, step func() float64) {
	var all []float64
	for b.Loop() {
		all = append(all, step())
	}
	slices.Sort(all)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(all[len(all)/2], "median-ms")
	b.ReportMetric(all[len(all)-1], "worst-ms")
}
