package query

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
)

// A Node sums up the selected edges at one node.
type Node struct {
	ID         string
	Edges      int
	MaxK       int64 // 0 without a Δ
	Start, End index.Time
}

// Nodes lists the ends of the selected edges: highest MaxK first, then most edges, then in order of first edge.
func (a *Answer) Nodes(ctx context.Context) iter.Seq2[Node, error] {
	const bytesPerNode = 160
	type tally struct {
		node       index.Node
		order      uint32
		edges      int
		maxK       int64
		start, end index.Time
	}
	return iterate(func(emit func(Node) error) error {
		s, err := a.selected(ctx, false)
		if err != nil {
			return err
		}
		var (
			order   intmap.Map[uint32]
			tallies []tally
		)
		err = s(func(b *batch) error {
			order.Expect(b.edges)
			for i, e := range b.edges {
				for _, node := range [2]index.Node{e.U, e.V} {
					at, known := order.At(uint64(node))
					if !known {
						*at = uint32(len(tallies))
						tallies = append(tallies, tally{node: node, order: *at, start: e.T})
					}
					t := &tallies[*at]
					t.edges, t.maxK, t.end = t.edges+1, max(t.maxK, b.numbers[i]), e.T
				}
			}
			return a.fit("nodes", len(tallies), bytesPerNode)
		})
		if err != nil {
			return err
		}
		slices.SortFunc(tallies, func(a, b tally) int {
			return cmp.Or(cmp.Compare(b.maxK, a.maxK), b.edges-a.edges, cmp.Compare(a.order, b.order))
		})
		return emitEach(ctx, tallies, emit, func(t tally) (Node, error) {
			id, err := a.view.Dictionary.ID(t.node)
			return Node{id, t.edges, t.maxK, t.start, t.end}, err
		})
	})
}

// emitEach emits what describe makes of each item.
func emitEach[From, To any](ctx context.Context, items []From, emit func(To) error, describe func(From) (To, error)) error {
	for _, item := range items {
		value, err := describe(item)
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			err = emit(value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
