package main

import (
	"fmt"
	"log"
	"os/exec"
	"slices"
	"time"

	"github.com/kdelta-db/kdelta/index"
)

// readersBesideWriter asks a store questions, one process after another, for as long as an ingest into it runs. No
// reader may wait for a lock, so each time is that of a whole process on a busy machine.
func readersBesideWriter(l *lab) {
	const pause = 50 * time.Millisecond // so that the readers leave the writer most of the machine
	small, large := l.network("forum", 1), l.network("forum", 50)
	later := l.textOf(fmt.Sprint("later", large.edges), func() []index.Edge {
		end := small.generate()[small.edges-1].T
		edges := large.generate()
		for i := range edges {
			edges[i].T += end + 1
		}
		return edges
	})
	store := l.copyOf(l.store(l.text(small)))
	before := l.info(store)
	questions := [][]any{
		{"info", store, "--wait", 0},
		{"edges", store, "--wait", 0, "--from", before.Start, "--to", before.Start + (before.End-before.Start)/1000},
	}
	ask := func(i int) seconds { return l.kdelta(questions[i%len(questions)]...).time }

	var alone, beside []seconds
	for i := range 20 {
		alone = append(alone, ask(i))
	}
	writer := exec.Command(l.path("kdelta"), "ingest", store, later)
	start, done := time.Now(), make(chan error)
	check(writer.Start())
	go func() { done <- writer.Wait() }()
	for writing := true; writing; {
		beside = append(beside, ask(len(beside)))
		select {
		case err := <-done:
			check(err)
			writing = false
		case <-time.After(pause):
		}
	}
	took := seconds(time.Since(start).Seconds())
	if after := l.info(store); after.Edges <= before.Edges {
		log.Fatalf("the ingest left %d edges", after.Edges)
	}

	heading("Readers | Processes | Median | Longest")
	row("alone", len(alone), median(alone), slices.Max(alone))
	row(fmt.Sprint("during an ingest of ", large, ", which took ", took), len(beside), median(beside), slices.Max(beside))
}
