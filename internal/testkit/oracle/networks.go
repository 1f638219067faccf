package oracle

import (
	"math/rand/v2"

	"github.com/kdelta-db/kdelta/index"
)

// Example returns the paper's twelve edges in time order, with the nodes a to d as 0 to 3.
func Example() []index.Edge {
	const a, b, c, d = 0, 1, 2, 3
	return []index.Edge{
		{U: a, V: b, T: 1}, {U: a, V: c, T: 1}, {U: b, V: c, T: 3}, {U: a, V: d, T: 4},
		{U: c, V: d, T: 6}, {U: b, V: d, T: 6}, {U: b, V: c, T: 8}, {U: a, V: d, T: 10},
		{U: a, V: b, T: 20}, {U: c, V: d, T: 20}, {U: a, V: c, T: 22}, {U: b, V: d, T: 23},
	}
}

// Random returns up to most edges in time order, and a Δ to go with them. Among the shapes are tied times, parallel
// and repeated edges, hubs, Δ = 0 and ∞, negative times, and times at both ends of their range.
func Random(r *rand.Rand, most int) ([]index.Edge, index.Delta) {
	edges := make([]index.Edge, r.IntN(most+1))
	nodes := 3 + r.IntN(1+r.IntN(14))
	span := 1 + r.Int64N(1+[]int64{2, 20, int64(most), 4 * int64(most)}[r.IntN(4)])
	origins := [][]index.Time{
		{0}, {0}, {-50}, {index.MinTime}, {index.MaxTime - index.Time(span-1)},
		{index.MinTime, index.MaxTime - index.Time(span-1)},
	}[r.IntN(6)]
	hub := r.IntN(4) == 0
	for i := range edges {
		u := r.IntN(nodes)
		if hub && r.IntN(2) == 0 {
			u = 0
		}
		v := (u + 1 + r.IntN(nodes-1)) % nodes
		edges[i] = index.Edge{U: index.Node(u), V: index.Node(v), T: origins[r.IntN(len(origins))] + index.Time(r.Int64N(span))}
	}
	index.Sort(edges)
	switch r.IntN(10) {
	case 0:
		return edges, 0
	case 1:
		return edges, index.Inf
	case 2:
		return edges, index.Inf - index.Delta(r.Int64N(2*span))
	}
	return edges, index.Delta(1 + r.Int64N(1+span/int64(1+r.IntN(12))))
}

// Cascade returns a path of n edges, one a tick, held up at each end by a pair of parallel edges. At Δ = 1 every
// core number is 2. Without the edges at either end, the whole path unravels to 1.
func Cascade(n int) []index.Edge {
	edges := []index.Edge{{U: 0, V: 1, T: -1}}
	for i := range n {
		edges = append(edges, index.Edge{U: index.Node(i), V: index.Node(i + 1), T: index.Time(i)})
	}
	return append(edges, index.Edge{U: index.Node(n - 1), V: index.Node(n), T: index.Time(n)})
}
