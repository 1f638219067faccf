// Package oracle states the definitions as plainly as possible, for tests to compare the fast paths with. It
// shares no logic with them.
package oracle

import (
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// Near reports whether two edges' times differ by at most delta.
func Near(a, b index.Edge, delta index.Delta) bool {
	return uint64(max(a.T, b.T))-uint64(min(a.T, b.T)) <= uint64(delta)
}

func touches(e index.Edge, n index.Node) bool { return e.U == n || e.V == n }

// Incident reports whether two edges are Δ-incident.
func Incident(a, b index.Edge, delta index.Delta) bool {
	return Near(a, b, delta) && (touches(b, a.U) || touches(b, a.V))
}

// A Weight weighs an edge within a network that holds it.
type Weight func(e index.Edge, network []index.Edge, delta index.Delta) int64

// Weights holds [Degree], [Support] and [Partners] at the values of algo.Kind.
var Weights = [...]Weight{Degree, Support, Partners}

// Degree is the Δ-degree.
func Degree(e index.Edge, network []index.Edge, delta index.Delta) int64 {
	var atU, atV int64
	for _, f := range network {
		if Near(e, f, delta) && touches(f, e.U) {
			atU++
		}
		if Near(e, f, delta) && touches(f, e.V) {
			atV++
		}
	}
	return min(atU, atV)
}

// Partners is the partner degree.
func Partners(e index.Edge, network []index.Edge, delta index.Delta) int64 {
	metBy := func(node index.Node) int {
		var met []index.Node
		for _, f := range network {
			other := f.U + f.V - node
			if touches(f, node) && Near(e, f, delta) && !slices.Contains(met, other) {
				met = append(met, other)
			}
		}
		return len(met)
	}
	return int64(min(metBy(e.U), metBy(e.V)))
}

// Support is the Δ-support.
func Support(e index.Edge, network []index.Edge, delta index.Delta) int64 {
	var pairs int64
	for _, f := range network {
		if !Near(e, f, delta) || !touches(f, e.U) || touches(f, e.V) {
			continue
		}
		third := f.U + f.V - e.U
		for _, g := range network {
			if touches(g, e.V) && touches(g, third) && Near(e, g, delta) && Near(f, g, delta) {
				pairs++
			}
		}
	}
	return pairs
}

// Numbers returns, for each edge, the highest k such that it survives the removal of all edges lighter than k,
// repeated until none is.
func Numbers(edges []index.Edge, weight Weight, delta index.Delta) []int64 {
	numbers := make([]int64, len(edges))
	left, positions := slices.Clone(edges), make([]int, len(edges))
	for i := range positions {
		positions[i] = i
	}
	for k := int64(0); len(left) > 0; {
		var heavy []index.Edge
		var where []int
		lightest := int64(math.MaxInt64)
		for i, e := range left {
			w := weight(e, left, delta)
			lightest = min(lightest, w)
			if w >= k {
				heavy, where = append(heavy, e), append(where, positions[i])
			}
		}
		if len(heavy) == len(left) { // every edge weighs at least lightest
			for _, i := range positions {
				numbers[i] = lightest
			}
			k = lightest + 1
		}
		left, positions = heavy, where
	}
	return numbers
}

// Components returns the component of each of some edges in time order. Ids count from 1 in order of first edge.
func Components(edges []index.Edge, delta index.Delta) []int {
	ids, count := make([]int, len(edges)), 0
	var flood func(i int)
	flood = func(i int) {
		ids[i] = count
		for j, f := range edges {
			if ids[j] == 0 && Incident(edges[i], f, delta) {
				flood(j)
			}
		}
	}
	for i := range edges {
		if ids[i] == 0 {
			count++
			flood(i)
		}
	}
	return ids
}

// Gaps returns all gaps of edges in time order, smallest first.
func Gaps(edges []index.Edge) []index.Delta {
	var gaps []index.Delta
	last := map[index.Node]index.Time{}
	for _, e := range edges {
		for _, n := range []index.Node{e.U, e.V} {
			if t, seen := last[n]; seen && t != e.T {
				gaps = append(gaps, index.Delta(uint64(e.T)-uint64(t)))
			}
			last[n] = e.T
		}
	}
	slices.Sort(gaps)
	return gaps
}

// Clustering returns the share of paths of length two that are closed in the edges' simple graph.
func Clustering(edges []index.Edge) float64 {
	adjacent := map[[2]index.Node]bool{}
	for _, e := range edges {
		adjacent[[2]index.Node{e.U, e.V}], adjacent[[2]index.Node{e.V, e.U}] = true, true
	}
	var paths, closed float64
	for a := range adjacent {
		for b := range adjacent {
			if a[1] == b[0] && a[0] != b[1] {
				paths++
				if adjacent[[2]index.Node{a[0], b[1]}] {
					closed++
				}
			}
		}
	}
	return closed / max(1, paths)
}
