package main

import (
	"fmt"
	"math/rand/v2"
	"os"

	"github.com/kdelta-db/kdelta/index"
)

func (l *lab) ingested(text string) result {
	return l.repeat(func() result { return l.kdelta("ingest", l.blank(), text) })
}

func ingest(l *lab) {
	forum := l.network("forum", 10)
	text := l.text(forum)
	shuffled := l.textOf(fmt.Sprint("shuffled", forum.edges), func() []index.Edge {
		edges := forum.generate()
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
		return edges
	})
	named := l.path(fmt.Sprint("named", forum.edges, ".txt"))
	if _, err := os.Stat(named); err != nil {
		check(os.WriteFile(named, []byte(execute("awk", `{ print "user" $1, "user" $2, $3 }`, text).stdout), 0o666))
	}

	heading(forum.String() + " | Baseline's load | Ingest | Ratio | Memory | Bytes an edge")
	for _, c := range []struct{ name, text, numeric string }{
		{"in time order", text, text}, {"shuffled", shuffled, shuffled}, {"ids such as `user17`", named, text},
	} {
		load := seconds(figure(execute(l.path("paper"), "core", c.numeric, 0).stderr, "load"))
		ours := l.ingested(c.text)
		row(c.name, load, ours.time, ratio(ours.time/load), ours.memory, round(float64(l.info(l.store(c.text)).Bytes)/float64(forum.edges)))
	}

	heading("Archive | Bytes an edge")
	store := l.copyOf(l.store(text))
	for _, kind := range []string{"core", "truss"} {
		for _, delta := range []int{2400, 64800} {
			before := l.info(store).Bytes
			l.kdelta("decompose", store, "--kind", kind, "--delta", delta)
			row(fmt.Sprint(kind, " at Δ = ", delta), round(float64(l.info(store).Bytes-before)/float64(forum.edges)))
		}
	}
}

// appends adds the last 10,000 edges of a network to a store of the rest, with three archives.
func appends(l *lab) {
	added := max(1, 10_000/l.shrink)
	archives := []any{"--delta", 600, "--delta", 2400, "--delta", 64800}
	heading(fmt.Sprint("Store | Rebuilding it | Appending ", added, " edges | Share"))
	for _, millions := range []float64{1, 10} {
		n := l.network("forum", millions)
		head := l.textOf(fmt.Sprint("head", n.edges), func() []index.Edge { return n.generate()[:n.edges-added] })
		tail := l.textOf(fmt.Sprint("tail", n.edges), func() []index.Edge { return n.generate()[n.edges-added:] })
		store := l.path(fmt.Sprint("stores/archived", n.edges, ".db"))
		l.kdelta(append([]any{"ingest", store, head}, archives...)...)

		var rebuilds, appends []seconds
		for range 3 * l.runs { // in turns, so that a slow minute of the machine hits both
			rebuilds = append(rebuilds, l.kdelta(append([]any{"ingest", l.blank(), l.text(n)}, archives...)...).time)
			appends = append(appends, l.kdelta("ingest", l.copyOf(store), tail).time)
		}
		l.kdelta("check", l.path("stores/scratch.db"), "--deep")
		row(n, median(rebuilds), median(appends), round(float64(100*median(appends)/median(rebuilds)))+"%")
	}
}
