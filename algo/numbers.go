package algo

import (
	"context"
	"math"
	"runtime"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// Numbers returns each edge's number of a kind. The (k,Δ)-core, truss or partner core is the edges whose number is at
// least k. It uses all processors, and memory for a few shards of some tens of Δ.
func Numbers(ctx context.Context, edges []index.Edge, kind Kind, delta index.Delta) ([]int64, error) {
	return perEdge(edges, kind, delta, func(job *shard.Job, numbers []int64) error {
		column, err := job.Decompose(ctx, shard.Unknown{})
		if err != nil {
			return err
		}
		return column.Numbers(0, numbers)
	})
}

// Weights returns each edge's weight with no edge removed: its Δ-degree for [Core], its Δ-support for [Truss], and
// its partner degree for [Partner].
func Weights(ctx context.Context, edges []index.Edge, kind Kind, delta index.Delta) ([]int64, error) {
	return perEdge(edges, kind, delta, func(job *shard.Job, all []int64) error {
		return job.Weigh(ctx, func(lo int, weights []int64) { copy(all[lo:], weights) })
	})
}

// perEdge has fill compute one value for each edge in time order, and returns them in the caller's order.
func perEdge(edges []index.Edge, kind Kind, delta index.Delta, fill func(*shard.Job, []int64) error) ([]int64, error) {
	if _, err := ParseKind(kind.String()); err != nil {
		return nil, err
	}
	sorted, err := sortEdges(edges)
	if err != nil {
		return nil, err
	}
	values := make([]int64, len(edges))
	err = fill(&shard.Job{
		Series: shard.Slice(sorted.edges), Span: shard.Range{Hi: len(edges)}, Algorithm: kind.row().Algorithm, Delta: delta,
		Budget: shard.Budget{Workers: runtime.GOMAXPROCS(0), Memory: math.MaxInt64}, Spool: spool.New("", math.MaxInt64),
	}, values)
	if err != nil {
		return nil, err
	}
	return unsort(sorted, values), nil
}
