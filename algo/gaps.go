package algo

import (
	"context"
	"math"
	"runtime"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/gaps"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// ErrNoGaps says that no node has two edges at different times.
var ErrNoGaps = gaps.ErrNone

// GapPercentiles returns candidates for Δ. A gap is the time between two consecutive edges at one node, where that
// is above 0. Among the n gaps of all nodes, percentile p is the ⌈p/100·n⌉-th smallest, for 0 < p ≤ 100.
func GapPercentiles(ctx context.Context, edges []index.Edge, percentiles []float64) ([]index.Delta, error) {
	for _, p := range percentiles {
		if err := gaps.Check(p); err != nil {
			return nil, err
		}
	}
	sorted, err := sortEdges(edges)
	if err != nil {
		return nil, err
	}
	return gaps.Survey{
		Series: shard.Slice(sorted.edges), Span: shard.Range{Hi: len(edges)}, Nodes: 2 * len(edges),
		Memory: math.MaxInt64, Workers: runtime.GOMAXPROCS(0),
	}.Percentiles(ctx, percentiles)
}
