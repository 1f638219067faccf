package algo_test

import (
	"fmt"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/synth"
)

// BenchmarkNumbers includes shards and seams. A synthetic shape is as dense at any size.
func BenchmarkNumbers(b *testing.B) {
	for _, c := range []struct {
		shape string
		delta index.Delta
	}{{"forum", 2400}, {"forum", 64800}, {"ledger", 7200}, {"ledger", 72000}, {"retweet", 3600}, {"retweet", 64800}} {
		for _, kind := range kinds {
			b.Run(fmt.Sprintf("%v/%s/%d", kind, c.shape, c.delta), func(b *testing.B) {
				edges := must(synth.Generate(c.shape, 1_000_000, 1))
				for b.Loop() {
					must(algo.Numbers(b.Context(), edges, kind, c.delta))
				}
			})
		}
	}
}
