package algo

import (
	"container/heap"
	"context"
	"fmt"
	"math"
)

// A Weight defines a decomposition of your own. It names edges by their positions, from 0.
type Weight interface {
	// Weigh returns the weight of an edge among those that are present, as the edge itself is. It must never
	// grow when other edges go, and must neither change nor keep the slice.
	Weigh(edge int, present []bool) float64
	// Affected returns the edges whose weight may fall when this one is removed. It does no harm to name too
	// many, one twice, or one that has gone. [Peel] neither changes nor keeps the slice.
	Affected(edge int) []int
}

// Peel returns the number of each of n edges under a weight: the highest r such that some set holds the edge and
// has only edges that weigh at least r within it. It removes the lightest edge again and again, and weighs the
// affected ones anew each time.
//
// A weight that is NaN, or that grows by more than rounding explains, is an error.
func Peel(ctx context.Context, n int, weight Weight) ([]float64, error) {
	if n < 0 {
		return nil, fmt.Errorf("cannot peel %d edges", n)
	}
	present := make([]bool, n)
	for e := range present {
		present[e] = true
	}
	q := &queue{weights: make([]float64, n), edges: make([]int, n), place: make([]int, n)}
	weigh := func(e int, before float64) error {
		const rounding = 1e-9
		w := weight.Weigh(e, present)
		if math.IsNaN(w) {
			return fmt.Errorf("the weight of edge %d is NaN", e)
		}
		if w > before+rounding*max(1, math.Abs(before)) {
			return fmt.Errorf("the weight of edge %d grew from %v to %v when another edge was removed", e, before, w)
		}
		q.weights[e] = min(w, before)
		return ctx.Err()
	}
	for e := range n {
		q.edges[e], q.place[e] = e, e
		if err := weigh(e, math.Inf(1)); err != nil {
			return nil, err
		}
	}
	heap.Init(q)

	numbers, level := make([]float64, n), math.Inf(-1)
	for q.Len() > 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		lightest := q.edges[0]
		heap.Pop(q)
		level = max(level, q.weights[lightest])
		numbers[lightest], present[lightest] = level, false
		for _, e := range weight.Affected(lightest) {
			if e < 0 || e >= n {
				return nil, fmt.Errorf("edge %d is said to affect edge %d, but there are %d edges", lightest, e, n)
			}
			if present[e] && q.weights[e] > level { // at or below the level, its number is settled
				if err := weigh(e, q.weights[e]); err != nil {
					return nil, err
				}
				heap.Fix(q, q.place[e])
			}
		}
	}
	return numbers, nil
}

// queue is a heap of edges, lightest first.
type queue struct {
	weights []float64 // of each edge
	edges   []int
	place   []int // of each edge in edges
}

func (q *queue) Len() int           { return len(q.edges) }
func (q *queue) Less(i, j int) bool { return q.weights[q.edges[i]] < q.weights[q.edges[j]] }

func (q *queue) Swap(i, j int) {
	q.edges[i], q.edges[j] = q.edges[j], q.edges[i]
	q.place[q.edges[i]], q.place[q.edges[j]] = i, j
}

func (q *queue) Push(e any) { q.edges = append(q.edges, e.(int)) }

func (q *queue) Pop() any {
	q.edges = q.edges[:len(q.edges)-1]
	return nil
}
