package query_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
	"github.com/kdelta-db/kdelta/store/edgelist"
)

// The main job: ingest a file, archive its cores at one Δ, and list the components within an interval.
func Example() {
	dir, err := os.MkdirTemp("", "kdelta")
	must(err)
	defer func() { must(os.RemoveAll(dir)) }()

	ctx := context.Background()
	db, err := store.Open(ctx, filepath.Join(dir, "example.db"), store.Options{Mode: store.Create})
	must(err)
	defer func() { must(db.Close()) }()

	_, err = db.Ingest(ctx, edgelist.Files([]string{"testdata/example.txt"}, edgelist.Options{}), store.IngestOptions{})
	must(err)
	_, err = db.Decompose(ctx, store.ArchiveSpec{Delta: "2"})
	must(err)

	answer, err := query.Select(ctx, db, query.Selection{Delta: "2", K: 2, From: "1", To: "10"})
	must(err)
	defer answer.Close()
	for c, err := range answer.Components(ctx, query.ComponentOptions{Members: true}) {
		must(err)
		fmt.Printf("%d edges among %v from %d to %d\n", c.Edges, c.Members, c.Start, c.End)
	}
	// Output:
	// 3 edges among [a b c] from 1 to 3
	// 3 edges among [c d b] from 6 to 8
}

// openExample returns a store of the paper's twelve edges, and a function that removes it.
func openExample() (*store.Store, func()) {
	dir, err := os.MkdirTemp("", "kdelta")
	must(err)
	db, err := store.Open(context.Background(), filepath.Join(dir, "example.db"), store.Options{Mode: store.Create})
	must(err)
	_, err = db.Ingest(context.Background(), edgelist.Files([]string{"testdata/example.txt"}, edgelist.Options{}), store.IngestOptions{})
	must(err)
	return db, func() { must(errors.Join(db.Close(), os.RemoveAll(dir))) }
}

// The same edges have lower numbers in their interval alone than in the whole history.
func ExampleScope() {
	db, remove := openExample()
	defer remove()

	ctx := context.Background()
	for _, scope := range []query.Scope{query.ScopeInterval, query.ScopeWhole} {
		answer, err := query.Select(ctx, db, query.Selection{Delta: "5", From: "3", To: "8", Scope: scope})
		must(err)
		fmt.Print(scope, ":")
		for e, err := range answer.Edges(ctx, query.EdgeOptions{}) {
			must(err)
			fmt.Printf(" %s%s%d=%d", e.Source, e.Target, e.Time, e.K)
		}
		fmt.Println()
		answer.Close()
	}
	// Output:
	// interval: bc3=2 ad4=1 cd6=2 bd6=2 bc8=2
	// whole: bc3=3 ad4=3 cd6=3 bd6=3 bc8=3
}

func ExampleAnswer_Shells() {
	db, remove := openExample()
	defer remove()

	ctx := context.Background()
	answer, err := query.Select(ctx, db, query.Selection{Delta: "5"})
	must(err)
	defer answer.Close()
	shells, err := answer.Shells(ctx, query.ShellOptions{})
	must(err)
	for _, s := range shells {
		fmt.Printf("k=%d edges=%d components=%d\n", s.K, s.Edges, s.Components)
	}
	// Output:
	// k=1 edges=12 components=2
	// k=2 edges=11 components=2
	// k=3 edges=7 components=1
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
