package algo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
)

// funcs is an [algo.Weight] made of two functions.
type funcs struct {
	weigh    func(edge int, present []bool) float64
	affected func(edge int) []int
}

func (f funcs) Weigh(edge int, present []bool) float64 { return f.weigh(edge, present) }
func (f funcs) Affected(edge int) []int                { return f.affected(edge) }

// degree is the Δ-degree. It keeps a count at each end of each edge, so that hubs take quadratic time and not cubic.
func degree(edges []index.Edge, delta index.Delta) algo.Weight {
	incidence, left := index.NewIncidence(edges), make([][2]int, len(edges))
	for i, e := range edges {
		left[i] = [2]int{len(incidence.Window(e.U, e.T, delta)), len(incidence.Window(e.V, e.T, delta))}
	}
	var affected []int
	return funcs{
		func(edge int, _ []bool) float64 { return float64(min(left[edge][0], left[edge][1])) },
		func(edge int) []int {
			affected = affected[:0]
			for _, node := range []index.Node{edges[edge].U, edges[edge].V} {
				for _, f := range incidence.Window(node, edges[edge].T, delta) {
					side := 0
					if edges[f].V == node {
						side = 1
					}
					if left[f][side]--; left[f][side] < left[f][1-side] {
						affected = append(affected, f)
					}
				}
			}
			return affected
		},
	}
}

// support is the Δ-support, from a list of all triangles.
func support(edges []index.Edge, delta index.Delta) algo.Weight {
	incidence, others := index.NewIncidence(edges), make([][]int, len(edges))
	for i, e := range edges {
		if len(incidence.Window(e.V, e.T, delta)) < len(incidence.Window(e.U, e.T, delta)) {
			e.U, e.V = e.V, e.U
		}
		for _, f := range incidence.Window(e.U, e.T, delta) {
			third := edges[f].U + edges[f].V - e.U
			for _, g := range incidence.Window(third, e.T, delta) {
				if edges[g].U+edges[g].V-third == e.V && oracle.Near(edges[f], edges[g], delta) {
					others[i] = append(others[i], f, g)
				}
			}
		}
	}
	return funcs{
		func(edge int, present []bool) (triangles float64) {
			for pair := range slices.Chunk(others[edge], 2) {
				if present[pair[0]] && present[pair[1]] {
					triangles++
				}
			}
			return triangles
		},
		func(edge int) []int { return others[edge] },
	}
}

func expectFrameworkEqualsKernel(t *testing.T, edges []index.Edge, kind algo.Kind, delta index.Delta) {
	t.Helper()
	weight := [...]func([]index.Edge, index.Delta) algo.Weight{algo.Core: degree, algo.Truss: support}[kind]
	var want []int64
	for _, number := range must(algo.Peel(t.Context(), len(edges), weight(edges, delta))) {
		want = append(want, int64(number))
	}
	expect(t, fmt.Sprintf("%v, Δ=%d", kind, delta), must(algo.Numbers(t.Context(), edges, kind, delta)), want)
}

func TestTheFrameworkEqualsTheKernels(t *testing.T) {
	eachNetwork(t, func(r *rand.Rand, edges []index.Edge, delta index.Delta) {
		expectFrameworkEqualsKernel(t, shuffled(r, edges), kinds[r.IntN(2)], delta)
	})
}

// withHubs returns edges over 100,000 ticks. One end of each is drawn from the nodes by a steep power law, and the
// other by a gentle one.
func withHubs(seed uint64, edges, nodes int) []index.Edge {
	r, network := rand.New(rand.NewPCG(seed, 2)), make([]index.Edge, 0, edges)
	pick := func(skew float64) index.Node { return index.Node(float64(nodes) * math.Pow(r.Float64(), skew)) }
	for len(network) < edges {
		if u, v := pick(12), pick(1.5); u != v {
			network = append(network, index.Edge{U: u * 0x9E3779B1, V: v * 0x9E3779B1, T: index.Time(r.IntN(100_000))})
		}
	}
	return network
}

func TestTheFrameworkEqualsTheKernelsAtHubs(t *testing.T) {
	for seed, c := range []struct {
		kind         algo.Kind
		edges, nodes int
		delta        index.Delta
	}{
		{algo.Core, 4500, 2, 30_000},
		{algo.Core, 3000, 300, 45_000},
		{algo.Core, 2000, 1000, index.Inf},
		{algo.Core, 40_000, 50, 150},
		{algo.Core, 100_000, 3000, 30},
		{algo.Truss, 2500, 30, 1500},
		{algo.Truss, 3000, 500, 15_000},
		{algo.Truss, 2000, 1500, index.Inf},
		{algo.Truss, 70_000, 40, 20},
	} {
		expectFrameworkEqualsKernel(t, withHubs(uint64(seed), c.edges, c.nodes), c.kind, c.delta)
	}
}

func TestPeelRefusesABrokenWeight(t *testing.T) {
	one, both := func(int, []bool) float64 { return 1 }, func(int) []int { return []int{0, 1} }
	grows := func(edge int, present []bool) float64 {
		if present[0] {
			return float64(edge)
		}
		return 5
	}
	for _, c := range []struct {
		n      int
		weight algo.Weight
		want   string
	}{
		{2, funcs{func(int, []bool) float64 { return math.NaN() }, both}, "NaN"},
		{2, funcs{grows, both}, "edge 1 grew from 1 to 5"},
		{2, funcs{one, func(int) []int { return []int{2} }}, "affect edge 2"},
		{2, funcs{one, func(int) []int { return []int{-1} }}, "affect edge -1"},
		{-1, funcs{one, both}, "-1 edges"},
	} {
		if _, err := algo.Peel(t.Context(), c.n, c.weight); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

func TestPeelTakesNegativeAndInfiniteWeights(t *testing.T) {
	weights := []float64{math.Inf(1), -2.5, math.Inf(-1), 0}
	fixed := funcs{func(edge int, _ []bool) float64 { return weights[edge] }, func(int) []int { return []int{0, 1, 2, 3} }}
	expect(t, "numbers", must(algo.Peel(t.Context(), len(weights), fixed)), weights)
}

func TestPeelStopsWhenCancelledMidway(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	weight := funcs{func(int, []bool) float64 { return 1 }, func(int) []int { cancel(); return nil }}
	if _, err := algo.Peel(ctx, 10, weight); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}
