// Package static forgets time. It reduces temporal edges to the simple graph of their pairs, and measures that.
package static

import (
	"cmp"
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// BytesPerPair bounds the memory that a graph and any one measurement take for a pair.
const BytesPerPair = 320

// A Graph holds each pair of nodes that has an edge. The zero Graph is empty.
type Graph struct {
	position intmap.Map[int]
	pairs    []pair // in order of first edge
}

type pair struct {
	u, v  index.Node // as in its first edge
	edges int
	k     int64 // the highest of its edges'
}

// Add takes an edge and its number, which only [Graph.Clustering] uses.
func (g *Graph) Add(e index.Edge, k int64) {
	i, found := g.position.At(intmap.Pair(e.U, e.V))
	if !found {
		*i = len(g.pairs)
		g.pairs = append(g.pairs, pair{u: e.U, v: e.V})
	}
	p := &g.pairs[*i]
	p.edges++
	p.k = max(p.k, k)
}

// Len returns the number of pairs.
func (g *Graph) Len() int { return len(g.pairs) }

// A NodeNumber is a node with its classical core number.
type NodeNumber struct {
	Node index.Node
	K    int64
}

// A PairNumber is a pair with its classical truss number.
type PairNumber struct {
	U, V index.Node
	K    int64
}

// Cores returns the core number of each node among the pairs with at least minParallel edges, highest first and
// then in order of first edge. A pair's (k,∞)-core number is the lower of its nodes' core numbers, and each node has
// a neighbour whose number is as high as its own.
func (g *Graph) Cores(ctx context.Context, minParallel int) ([]NodeNumber, error) {
	w, err := g.peel(ctx, peel.Cores, minParallel)
	if err != nil {
		return nil, err
	}
	var (
		position intmap.Map[int]
		nodes    []NodeNumber
	)
	for e, edge := range w.Edges {
		for _, node := range [2]index.Node{edge.U, edge.V} {
			i, found := position.At(uint64(node))
			if !found {
				*i = len(nodes)
				nodes = append(nodes, NodeNumber{Node: node})
			}
			nodes[*i].K = max(nodes[*i].K, w.Numbers[e])
		}
	}
	slices.SortStableFunc(nodes, func(a, b NodeNumber) int { return cmp.Compare(b.K, a.K) })
	return nodes, nil
}

// Trusses returns the truss number of each pair with at least minParallel edges, highest first and then in order of
// first edge. In the classical numbering, a pair in no triangle has 2.
func (g *Graph) Trusses(ctx context.Context, minParallel int) ([]PairNumber, error) {
	w, err := g.peel(ctx, peel.Trusses, minParallel)
	if err != nil {
		return nil, err
	}
	pairs := make([]PairNumber, len(w.Edges))
	for i, e := range w.Edges {
		pairs[i] = PairNumber{e.U, e.V, w.Numbers[i] + 2}
	}
	slices.SortStableFunc(pairs, func(a, b PairNumber) int { return cmp.Compare(b.K, a.K) })
	return pairs, nil
}

// peel puts every pair at the same time, where the temporal models are the static ones.
func (g *Graph) peel(ctx context.Context, algorithm peel.Algorithm, minParallel int) (peel.Window, error) {
	var w peel.Window
	for _, p := range g.pairs {
		if p.edges >= minParallel {
			w.Edges = append(w.Edges, index.Edge{U: p.u, V: p.v})
			w.Numbers = append(w.Numbers, peel.Unbounded)
		}
	}
	w.Hi = len(w.Edges)
	return w, algorithm.New().Peel(ctx, w)
}
