package main

import (
	"flag"
	"fmt"
	"log"
	"os"
)

var previousProgram = flag.String("previous", "", "the kdelta program that the suite previous compares this one with")

// A build is one kdelta program, with a store that it wrote itself, since two builds may differ in their format.
type build struct{ program, store string }

// previous times this build and another in turns, so that a slow minute of the machine hits both.
func previous(l *lab) {
	if *previousProgram == "" {
		fmt.Println("\nSkipped: name another kdelta program with -previous.")
		return
	}
	forum := l.network("forum", 10)
	text := l.text(forum)
	theirs, ours := build{*previousProgram, l.path("stores/previous.db")}, build{l.path("kdelta"), l.store(text)}
	execute(theirs.program, "ingest", theirs.store, text)
	defer func() { check(os.Remove(theirs.store)) }()

	heading(forum.String() + " | Previous | This | Ratio")
	compare := func(work string, turns int, run func(b build, turn int) result) {
		var before, now []seconds
		for turn := range turns {
			a, b := run(theirs, turn), run(ours, turn)
			if a.stdout != b.stdout {
				log.Fatalf("%s: the two builds disagree", work)
			}
			before, now = append(before, a.time), append(now, b.time)
		}
		row(work, median(before), median(now), ratio(median(now)/median(before)))
	}
	compare("ingest", l.runs, func(b build, _ int) result {
		return result{time: execute(b.program, "ingest", l.blank(), text).time} // its summary is for people, and may differ
	})
	for _, kind := range []string{"core", "truss"} {
		for _, delta := range []int{2400, 64800} {
			compare(fmt.Sprint(kind, " at Δ = ", delta), l.runs, func(b build, _ int) result {
				return execute(b.program, "decompose", l.copyOf(b.store), "--kind", kind, "--delta", delta)
			})
		}
	}
	moments := l.moments(ours.store)
	compare("`edges` of one day", l.runs*len(moments), func(b build, turn int) result {
		from := moments[turn%len(moments)]
		return execute(b.program, "edges", b.store, "--from", from, "--to", from+day-1)
	})
}
