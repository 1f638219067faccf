package main

import (
	"fmt"
	"strings"
)

const day = 86400

// moments returns times that are spread evenly over a store's span.
func (l *lab) moments(store string) (times []int64) {
	const n = 15
	i := l.info(store)
	for step := range int64(n) {
		times = append(times, i.Start+(i.End-i.Start)*(step+1)/(n+1))
	}
	return times
}

// typical returns the median time and rows of a question that is asked once about each moment.
func (l *lab) typical(store string, cold bool, question func(moment int64) []any) (seconds, int) {
	var times []seconds
	var rows []float64
	for _, moment := range l.moments(store) {
		args := question(moment)
		l.kdelta(args...)
		if cold {
			evict(store)
		}
		r := l.kdelta(args...)
		times, rows = append(times, r.time), append(rows, float64(strings.Count(r.stdout, "\n")-1))
	}
	return median(times), int(median(rows))
}

func queries(l *lab) {
	small, large := l.network("forum", 4.8), l.network("forum", 48)
	var stores [2]string
	for i, n := range []network{small, large} {
		stores[i] = l.path(fmt.Sprint("stores/queried", n.edges, ".db"))
		l.kdelta("ingest", stores[i], l.text(n), "--delta", 2400, "--delta", 64800)
	}
	heading(fmt.Sprint("Question | Rows | ", small, " | ", large, " | Ratio | Cold cache"))
	compare := func(name string, question func(store string, moment int64) []any) {
		on := func(store string, cold bool) (seconds, int) {
			return l.typical(store, cold, func(moment int64) []any { return question(store, moment) })
		}
		a, _ := on(stores[0], false)
		b, rows := on(stores[1], false)
		cold, _ := on(stores[1], true)
		row(name, rows, a, b, ratio(b/a), cold)
	}
	for _, command := range []string{"edges", "components"} {
		for _, delta := range []int{2400, 64800} {
			compare(fmt.Sprintf("`%s` of one day, Δ = %d", command, delta), func(store string, t int64) []any {
				return []any{command, store, "--delta", delta, "--from", t, "--to", t + day - 1}
			})
		}
	}
	compare("`edges --node`, whole history", func(store string, t int64) []any {
		node := firstEdge(l.kdelta("edges", store, "--from", t, "--limit", 1))[0]
		return []any{"edges", store, "--node", node}
	})
	compare("`--version`, which opens no store", func(string, int64) []any { return []any{"--version"} })
}
