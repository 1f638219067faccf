package store_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/kdelta-db/kdelta/store"
)

// A store's life: a first ingest with an archive, an append, and a prune. The archive is exact after each.
func Example() {
	dir, err := os.MkdirTemp("", "kdelta")
	exitOn(err)
	defer func() { exitOn(os.RemoveAll(dir)) }()

	ctx := context.Background()
	db, err := store.Open(ctx, filepath.Join(dir, "example.db"), store.Options{Mode: store.Create})
	exitOn(err)
	defer func() { exitOn(db.Close()) }()

	ingest := func(o store.IngestOptions, rows ...store.Row) {
		_, err := db.Ingest(ctx, store.FromRows(func(yield func(store.Row, error) bool) {
			for _, row := range rows {
				if !yield(row, nil) {
					return
				}
			}
		}, store.RowOptions{}), o)
		exitOn(err)
	}
	show := func() {
		info, err := db.Info()
		exitOn(err)
		fmt.Printf("%d edges, highest core number %d\n", info.Edges, info.Archives[0].MaxK)
	}

	ingest(store.IngestOptions{Archives: []store.ArchiveSpec{{Delta: "5"}}},
		store.Row{Source: "ann", Target: "bob", Time: 1},
		store.Row{Source: "bob", Target: "cat", Time: 2})
	show()

	ingest(store.IngestOptions{}, store.Row{Source: "cat", Target: "ann", Time: 4}) // closes the triangle
	show()

	_, err = db.Prune(ctx, store.PruneOptions{Before: "2"})
	exitOn(err)
	show()
	// Output:
	// 2 edges, highest core number 1
	// 3 edges, highest core number 2
	// 2 edges, highest core number 1
}

func exitOn(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
