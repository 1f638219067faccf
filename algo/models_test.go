package algo_test

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
)

func TestComponentsEqualTheDefinitionInAnyOrder(t *testing.T) {
	eachNetwork(t, func(r *rand.Rand, edges []index.Edge, delta index.Delta) {
		mixed := shuffled(r, edges)
		copy(edges, mixed)
		index.Sort(edges)
		want, idOf := oracle.Components(edges, delta), map[index.Edge]int{}
		expect(t, "in time order", must(algo.Components(edges, delta)), want)
		for i, e := range edges {
			idOf[e] = want[i]
		}
		for i, e := range mixed {
			want[i] = idOf[e]
		}
		expect(t, "shuffled", must(algo.Components(mixed, delta)), want)
	})
}

func TestGapPercentilesAreNearestRanks(t *testing.T) {
	eachNetwork(t, func(r *rand.Rand, edges []index.Edge, _ index.Delta) {
		gaps, p := oracle.Gaps(edges), 1+r.IntN(100)
		got, err := algo.GapPercentiles(t.Context(), shuffled(r, edges), []float64{100, float64(p), 0.001})
		if n := len(gaps); n > 0 {
			expect(t, "percentiles", must(got, err), []index.Delta{gaps[n-1], gaps[(p*n+99)/100-1], gaps[0]})
		} else if !errors.Is(err, algo.ErrNoGaps) {
			t.Fatalf("got %v, want ErrNoGaps", err)
		}
	})
	for _, p := range []float64{0, -1, 100.5, math.NaN()} {
		if _, err := algo.GapPercentiles(t.Context(), oracle.Example(), []float64{p}); err == nil {
			t.Errorf("percentile %v was accepted", p)
		}
	}
}

// classicalCores peels the nodes of a simple graph by their degree.
func classicalCores(pairs []index.Edge) map[index.Node]int64 {
	cores := map[index.Node]int64{}
	for k := int64(1); len(pairs) > 0; {
		degrees := map[index.Node]int64{}
		for _, e := range pairs {
			degrees[e.U]++
			degrees[e.V]++
		}
		lower := make([]int64, len(pairs))
		for i, e := range pairs {
			lower[i] = min(degrees[e.U], degrees[e.V])
		}
		kept := atLeast(pairs, lower, k)
		if len(kept) == len(pairs) {
			for node := range degrees {
				cores[node] = k
			}
			k++
		}
		pairs = kept
	}
	return cores
}

func TestStaticModelsEqualTheClassicalOnes(t *testing.T) {
	eachNetwork(t, func(r *rand.Rand, edges []index.Edge, _ index.Delta) {
		h, parallel := 1+r.IntN(3), map[index.Edge]int{}
		var pairs []index.Edge
		for _, e := range edges {
			pair := index.Edge{U: min(e.U, e.V), V: max(e.U, e.V)}
			if parallel[pair]++; parallel[pair] == h {
				pairs = append(pairs, pair)
			}
		}
		if got, want := must(algo.StaticCores(t.Context(), edges, h)), classicalCores(pairs); !maps.Equal(got, want) {
			t.Fatalf("cores, h=%d: got %v, want %v", h, got, want)
		}
		want := map[[2]index.Node]int64{}
		for i, k := range oracle.Numbers(pairs, oracle.Support, 0) {
			want[[2]index.Node{pairs[i].U, pairs[i].V}] = k + 2
		}
		if got := must(algo.StaticTrusses(t.Context(), edges, h)); !maps.Equal(got, want) {
			t.Fatalf("trusses, h=%d: got %v, want %v", h, got, want)
		}
	})
}
