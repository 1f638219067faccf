package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// peers sets kdelta beside DuckDB and igraph, on the parts of its job that they can do. The program that drives them is
// a module of its own. It reports the seconds of the work alone, while kdelta's are those of a whole process.
func peers(l *lab) {
	if exec.Command("pkg-config", "igraph").Run() != nil {
		fmt.Println("\nSkipped: install pkg-config and igraph's C library (libigraph-dev).")
		return
	}
	execute("go", "-C", "internal/cmd/bench/peers", "build", "-o", l.path("peers"))
	peer := func(args ...any) result {
		return l.repeat(func() result {
			r := execute(l.path("peers"), args...)
			r.time = seconds(figure(r.stderr, "seconds"))
			return r
		})
	}
	forum := l.network("forum", 10)
	text, duck := l.text(forum), l.path("stores/forum.duckdb")
	store := l.store(text)
	from := l.moments(store)[7]

	heading(forum.String() + " | Peer | Its figure | kdelta")
	row("load to disk", "DuckDB", peer("load", duck, text).time, l.ingested(text).time)
	row("file size", "DuckDB", size(must(os.Stat(duck)).Size()), size(l.info(store).Bytes))
	node := strings.Split(strings.Split(l.kdelta("edges", store, "--from", from, "--limit", 1).stdout, "\n")[1], ",")[0]
	for _, c := range []struct {
		work, peer   string
		theirs, ours []any
	}{
		{"the edges of one day", "DuckDB", []any{"filter", duck, fmt.Sprint("t BETWEEN ", from, " AND ", from+day-1)},
			[]any{"edges", store, "--from", from, "--to", from + day - 1}},
		{"the edges of one year", "DuckDB", []any{"filter", duck, fmt.Sprint("t BETWEEN ", from, " AND ", from+365*day-1)},
			[]any{"edges", store, "--from", from, "--to", from + 365*day - 1}},
		{"the edges of one node", "DuckDB", []any{"filter", duck, "u = " + node + " OR v = " + node},
			[]any{"edges", store, "--node", node}},
		{"the static cores of one year", "igraph", []any{"cores", duck, fmt.Sprint("t BETWEEN ", from, " AND ", from+365*day-1)},
			[]any{"static", store, "--from", from, "--to", from + 365*day - 1}},
	} {
		theirs, ours := peer(c.theirs...), l.repeat(func() result { return l.kdelta(c.ours...) })
		if !sameRows(theirs.stdout, ours.stdout) {
			log.Fatalf("%s: kdelta and %s disagree", c.work, c.peer)
		}
		row(c.work, c.peer, theirs.time, ours.time)
	}
}

// sameRows reports whether two texts have the same lines, in any order.
func sameRows(a, b string) bool {
	return slices.Equal(slices.Sorted(strings.Lines(a)), slices.Sorted(strings.Lines(b)))
}
