package algo_test

import (
	"context"
	"fmt"
	"log"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
)

func ExampleSets() {
	// A triangle at times 1 and 2, one of whose pairs lasts until 3.
	edges := []index.Edge{
		{U: 1, V: 2, T: 1}, {U: 2, V: 3, T: 1}, {U: 3, V: 1, T: 1},
		{U: 1, V: 2, T: 2}, {U: 2, V: 3, T: 2}, {U: 3, V: 1, T: 2},
		{U: 1, V: 2, T: 3},
	}
	for set, err := range algo.Sets(context.Background(), edges, index.Always(), algo.SpanCore, algo.ModelParams{}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("a %d-core from %d to %d: %v\n", set.K, set.Start, set.End, set.Nodes)
	}
	// Output:
	// a 2-core from 1 to 2: [1 2 3]
	// a 1-core from 1 to 3: [1 2]
}
