package chance

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// withoutDuplicates returns the first of each edge, as a store would keep it.
func withoutDuplicates(edges []index.Edge, d Duplicates) (kept []index.Edge) {
	seen := map[index.Edge]bool{}
	for _, e := range edges {
		reversed := index.Edge{U: e.V, V: e.U, T: e.T}
		if seen[e] || (d == DropUndirected && seen[reversed]) {
			continue
		}
		seen[e] = true
		kept = append(kept, e)
	}
	return kept
}

func TestShufflesOfDatesMakeNoDuplicate(t *testing.T) {
	ends := func(edges []index.Edge) map[index.Edge]int {
		counts := map[index.Edge]int{}
		for _, e := range edges {
			counts[index.Edge{U: e.U, V: e.V}]++
		}
		return counts
	}
	eachSeed(t, 20, func(t *testing.T, r *rand.Rand) {
		var edges []index.Edge
		for range 300 {
			u := r.IntN(8)
			v := (u + 1 + r.IntN(7)) % 8
			edges = append(edges, index.Edge{U: index.Node(u), V: index.Node(v), T: index.Time(r.IntN(12))})
		}
		index.Sort(edges)
		duplicates := []Duplicates{DropUndirected, DropDirected}[r.IntN(2)]
		edges = withoutDuplicates(edges, duplicates)
		test := &Test{
			Series: shard.Slice(edges), Span: shard.Range{Hi: len(edges)}, Windows: Windows{Length: index.Inf},
			Duplicates: duplicates, Runs: 3, Budget: shard.Budget{Workers: 1, Memory: 1 << 30},
		}
		for _, shuffled := range shuffles(t, test) {
			same(t, "the shuffle without duplicates", withoutDuplicates(shuffled, duplicates), shuffled)
			same(t, "the ends", ends(shuffled), ends(edges))
			if !slices.EqualFunc(shuffled, edges, func(a, b index.Edge) bool { return a.T == b.T }) {
				t.Error("the times have changed")
			}
			if slices.Equal(shuffled, edges) {
				t.Error("nothing has moved")
			}
			hasBothDirections := len(withoutDuplicates(shuffled, DropUndirected)) < len(shuffled)
			same(t, "whether a pair has both directions at one time", hasBothDirections, duplicates == DropDirected)
		}
	})
}
