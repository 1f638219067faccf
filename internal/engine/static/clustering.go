package static

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
)

// An arc is a pair as one of its nodes sees it. Its level is the position of its number among those asked about.
type arc struct {
	from, to, level int32
}

// Clustering returns, for each of the ascending numbers ks, the share of paths of length two that are closed among
// the pairs with an edge whose number is at least k. It is 0 where there is no such path. The ks must include every
// pair's highest number.
func (g *Graph) Clustering(ctx context.Context, ks []int64) ([]float64, error) {
	var dense intmap.Map[int32]
	number := func(node index.Node) int32 {
		n, found := dense.At(uint64(node))
		if !found {
			*n = int32(dense.Len() - 1)
		}
		return *n
	}
	byLevel := make([][]arc, len(ks))
	for _, p := range g.pairs {
		level, _ := slices.BinarySearch(ks, p.k)
		byLevel[level] = append(byLevel[level], arc{number(p.u), number(p.v), int32(level)})
	}

	paths, degree := make([]int64, len(ks)), make([]int32, dense.Len())
	for level, arcs := range slices.Backward(byLevel) {
		for _, a := range arcs {
			paths[level] += int64(degree[a.from]) + int64(degree[a.to])
			degree[a.from]++
			degree[a.to]++
		}
	}
	closed, err := triangles(ctx, byLevel, degree)
	if err != nil {
		return nil, err
	}

	shares := make([]float64, len(ks))
	var allPaths, allClosed int64
	for level := len(ks) - 1; level >= 0; level-- {
		allPaths += paths[level]
		allClosed += 3 * closed[level] // a triangle closes three paths
		if allPaths > 0 {
			shares[level] = float64(allClosed) / float64(allPaths)
		}
	}
	return shares, nil
}

// triangles counts each triangle once, at the lowest level of its three pairs. Pairs point to their node of higher
// degree, which bounds the work by m^1.5 (Chiba and Nishizeki).
func triangles(ctx context.Context, byLevel [][]arc, degree []int32) ([]int64, error) {
	out, first := orient(byLevel, degree)
	counts := make([]int64, len(byLevel))
	// direct holds the last arc seen into each node. It closes a path only if it comes from the present node.
	direct := slices.Repeat([]arc{{from: -1}}, len(degree))
	for node := range degree {
		if node%(1<<10) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		own := out[first[node]:first[node+1]]
		for _, a := range own {
			direct[a.to] = a
		}
		for _, a := range own {
			for _, b := range out[first[a.to]:first[a.to+1]] {
				if c := direct[b.to]; c.from == a.from {
					counts[min(a.level, b.level, c.level)]++
				}
			}
		}
	}
	return counts, nil
}

// orient turns each arc towards its node of higher degree, and sorts them by the other. Those from a node are
// out[first[node]:first[node+1]].
func orient(byLevel [][]arc, degree []int32) (out []arc, first []int) {
	first = make([]int, len(degree)+1)
	for _, arcs := range byLevel {
		for i := range arcs {
			a := &arcs[i]
			if degree[a.from] > degree[a.to] || (degree[a.from] == degree[a.to] && a.from > a.to) {
				a.from, a.to = a.to, a.from
			}
			first[a.from+1]++
		}
	}
	for node := range degree {
		first[node+1] += first[node]
	}
	out = make([]arc, first[len(degree)])
	next := slices.Clone(first)
	for _, arcs := range byLevel {
		for _, a := range arcs {
			out[next[a.from]] = a
			next[a.from]++
		}
	}
	return out, first
}
