package chance

import (
	"context"
	"sync"

	"github.com/kdelta-db/kdelta/index"
)

// A Level compares the size of the core of one k with its sizes in the shuffles.
type Level struct {
	K     int64
	Edges int
	// Fewest, Mean and Most are taken over the shuffles.
	Fewest, Most int
	Mean         float64
	// P is (1 + the shuffles with at least as many edges) ÷ (1 + the runs).
	P float64
}

// Levels returns a level for each k from the kind's least to the network's highest.
func (t *Test) Levels(ctx context.Context, delta index.Delta) ([]Level, error) {
	if t.Span.Len() == 0 {
		return nil, nil
	}
	alone := t.newLane(1)
	observed, err := alone.coreSizes(ctx, t.observed(), delta)
	alone.close()
	if err != nil {
		return nil, err
	}
	levels := make([]Level, len(observed))
	for i, edges := range observed {
		levels[i] = Level{K: t.Kind.Least + int64(i), Edges: edges, Fewest: t.Span.Len()}
	}
	var mu sync.Mutex
	sums, asMany := make([]int, len(levels)), make([]int, len(levels))
	err = t.eachShuffle(ctx, func(ctx context.Context, l *lane, _ int) error {
		sizes, err := l.coreSizes(ctx, l.shuffled.network(), delta)
		mu.Lock()
		defer mu.Unlock()
		for i := range levels {
			level, size := &levels[i], 0
			if i < len(sizes) {
				size = sizes[i]
			}
			level.Fewest, level.Most = min(level.Fewest, size), max(level.Most, size)
			sums[i] += size
			if size >= level.Edges {
				asMany[i]++
			}
		}
		return err
	})
	for i := range levels {
		levels[i].Mean = float64(sums[i]) / float64(t.Runs)
		levels[i].P = t.pValue(asMany[i])
	}
	return levels, err
}

// pValue returns the chance of a result, given how many shuffles did as well. The network itself counts as one of them.
func (t *Test) pValue(asGood int) float64 { return float64(1+asGood) / float64(1+t.Runs) }

// coreSizes returns the number of edges in the core of each k, from the kind's least to the network's highest.
func (l *lane) coreSizes(ctx context.Context, n network, delta index.Delta) ([]int, error) {
	const bytesPerLevel = 96
	sizes := []int{0}
	err := l.decompose(ctx, n, delta, func(_ []index.Edge, numbers []int64) error {
		for _, number := range numbers {
			i := int(max(0, number-l.Kind.Least))
			if i >= len(sizes) {
				if err := l.budget.Fit("a row for each k", int64(i)*bytesPerLevel); err != nil {
					return err
				}
				sizes = append(sizes, make([]int, i+1-len(sizes))...)
			}
			sizes[i]++
		}
		return nil
	})
	for i := len(sizes) - 2; i > 0; i-- { // a core holds its shell and the next core
		sizes[i] += sizes[i+1]
	}
	sizes[0] = n.span.Len()
	return sizes, err
}
