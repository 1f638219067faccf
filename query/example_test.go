package query_test

import (
	"context"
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
	_, err = db.Decompose(ctx, store.Spec{Delta: "2"})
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

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
