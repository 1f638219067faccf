package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
)

const textPeers = "internal/cmd/bench/text/"

// replayer builds the program that repeats a network in time, and returns its path.
func (l *lab) replayer() string {
	execute("g++", "-O3", "-march=native", "-o", l.path("replay"), "internal/cmd/bench/baseline/replay.cpp")
	return l.path("replay")
}

// hexText returns the path of a network's edge list with ids of 42 bytes.
func (l *lab) hexText(n network) string {
	path := l.path(fmt.Sprint("hex", n.edges, ".txt"))
	if _, err := os.Stat(path); err != nil {
		execute("sh", "-c", `"$0" "$1" 1 hex > "$2.partial" && mv "$2.partial" "$2"`, l.replayer(), l.text(n), path)
	}
	return path
}

// pythonWithPeers returns the Python of a virtual environment in the lab that has DuckDB and Raphtory.
func (l *lab) pythonWithPeers() string {
	python := l.path("text-venv/bin/python")
	if _, err := os.Stat(python); err != nil {
		execute("python3", "-m", "venv", l.path("text-venv"))
	}
	execute(python, "-m", "pip", "install", "--quiet", "--requirement", textPeers+"requirements.txt")
	return python
}

// A textTrial is the network with text ids, and where kdelta and DuckDB keep it.
type textTrial struct {
	*lab
	python, text, store, duck string
}

// textIDs sets kdelta beside DuckDB and Raphtory on a network whose ids are long texts. The peers report the seconds of
// the work alone, while kdelta's are those of a whole process.
func textIDs(l *lab) {
	if _, err := exec.LookPath("python3"); err != nil {
		fmt.Println("\nSkipped: install Python 3.11 or later.")
		return
	}
	t := textTrial{lab: l, python: l.pythonWithPeers(), text: l.hexText(l.network("ledger", 10)), duck: l.path("stores/hex.duckdb")}
	t.store = l.store(t.text)
	const k = 3
	from := l.moments(t.store)[7]
	to := from + day - 1
	node := firstEdge(l.kdelta("edges", t.store, "--from", from, "--limit", 1))[0]
	raphtory := t.peer("raphtory", t.text, from, to, node, k) // once only, since it loads the whole network each time

	t.load(raphtory)
	t.export()

	heading("Question | Rows | kdelta | DuckDB | Raphtory, once loaded")
	duck := t.peer("duckdb-ask", t.duck, from, to, node)
	for _, q := range []struct {
		name, work string
		args       []any
	}{
		{"the edges of one day", "window", []any{"edges", t.store, "--from", from, "--to", to}},
		{"the edges of one node", "history", []any{"edges", t.store, "--node", node}},
		{fmt.Sprint("the static ", k, "-core of one day"), "core", []any{"static", t.store, "--from", from, "--to", to, "-k", k}},
	} {
		ours := l.repeat(func() result { return l.kdelta(q.args...) })
		rows := strings.Count(ours.stdout, "\n") - 1
		var duckTime any = "" // it has no cores
		if q.work != "core" {
			duckTime = agreed(duck, q.work, rows)
		}
		row(q.name, rows, ours.time, duckTime, agreed(raphtory, q.work, rows))
	}
}

// firstEdge returns the fields of the first row that kdelta has printed.
func firstEdge(r result) []string { return strings.Split(strings.Split(r.stdout, "\n")[1], ",") }

func (t textTrial) peer(args ...any) result {
	return execute(t.python, append([]any{textPeers + "peers.py"}, args...)...)
}

// agreed returns the time that a peer took for some work, which must have given as many rows as kdelta did.
func agreed(peer result, work string, rows int) seconds {
	if theirs := int(figure(peer.stdout, work+"-rows")); theirs != rows {
		log.Fatalf("%s: kdelta gives %d rows, and the peer %d", work, rows, theirs)
	}
	return seconds(figure(peer.stdout, work+"-seconds"))
}

// duckDB returns DuckDB's way to do some work on all edges.
func (t textTrial) duckDB(work, file string) func() result {
	edges := int(t.info(t.store).Edges)
	return func() result {
		r := t.peer("duckdb-"+work, t.duck, file)
		r.time = agreed(r, work, edges)
		return r
	}
}

func (t textTrial) load(raphtory result) {
	stored := t.info(t.store)
	loads := t.inTurns(
		t.duckDB("load", t.text),
		func() result { return t.kdelta("ingest", t.blank(), t.text) },
		func() result { return t.kdelta("ingest", t.blank(), t.text, "--memory", "256MB") },
	)
	duck, ours, small := loads[0], loads[1], loads[2]
	raphtory.time = agreed(raphtory, "load", int(stored.Edges))

	heading(fmt.Sprintf("Loading hex %sM | Time | Against DuckDB | Memory | File", round(float64(stored.Edges)/1e6)))
	row("kdelta", ours.time, ratio(ours.time/duck.time), ours.memory, size(stored.Bytes))
	row("kdelta, `--memory 256MB`", small.time, ratio(small.time/duck.time), small.memory, size(stored.Bytes))
	row("DuckDB", duck.time, "", duck.memory, size(must(os.Stat(t.duck)).Size()))
	row("Raphtory, into memory", raphtory.time, ratio(raphtory.time/duck.time), raphtory.memory, "")
}

func (t textTrial) export() {
	const delta = 3600
	out := t.path("stores/export.csv")
	toFile := func(args ...any) result {
		check(os.RemoveAll(out))
		r := t.kdelta(append(args, "-o", out)...)
		check(os.Remove(out))
		return r
	}
	heading("Work on all of it | Time | Memory | Compared with | Its time | Ratio")
	exports := t.inTurns(func() result { return toFile("edges", t.store) }, t.duckDB("export", out))
	ours, duck := exports[0], exports[1]
	row("`edges` as CSV", ours.time, ours.memory, "DuckDB's export", duck.time, ratio(ours.time/duck.time))

	var archived string
	decompose := func() result {
		archived = t.copyOf(t.store)
		return t.kdelta("decompose", archived, "--delta", delta)
	}
	works := t.inTurns(decompose, func() result { return toFile("nodes", archived, "--delta", delta) })
	decomposed, nodes := works[0], works[1]
	row("`nodes` as CSV", nodes.time, nodes.memory, fmt.Sprint("`decompose` at Δ = ", delta), decomposed.time, ratio(nodes.time/decomposed.time))
}
