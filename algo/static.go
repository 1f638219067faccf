package algo

import (
	"context"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/static"
)

// StaticCores returns the classical core number of each node in the simple graph of the pairs that have at least
// minParallel edges. With minParallel = h, the nodes whose number is at least k are the (k,h)-core. For the
// historical k-core, pass only the edges of an interval.
func StaticCores(ctx context.Context, edges []index.Edge, minParallel int) (map[index.Node]int64, error) {
	graph, err := simplify(edges)
	if err != nil {
		return nil, err
	}
	nodes, err := graph.Cores(ctx, minParallel)
	if err != nil {
		return nil, err
	}
	numbers := make(map[index.Node]int64, len(nodes))
	for _, n := range nodes {
		numbers[n.Node] = n.K
	}
	return numbers, nil
}

// StaticTrusses returns the classical truss number, from 2 up, of each pair that has at least minParallel edges. A
// key has the lower node first.
func StaticTrusses(ctx context.Context, edges []index.Edge, minParallel int) (map[[2]index.Node]int64, error) {
	graph, err := simplify(edges)
	if err != nil {
		return nil, err
	}
	pairs, err := graph.Trusses(ctx, minParallel)
	if err != nil {
		return nil, err
	}
	numbers := make(map[[2]index.Node]int64, len(pairs))
	for _, p := range pairs {
		numbers[[2]index.Node{min(p.U, p.V), max(p.U, p.V)}] = p.K
	}
	return numbers, nil
}

func simplify(edges []index.Edge) (*static.Graph, error) {
	graph := new(static.Graph)
	for _, e := range edges {
		graph.Add(e, 0)
	}
	return graph, refuseLoops(edges)
}
