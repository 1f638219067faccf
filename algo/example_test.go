package algo_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
)

// A triangle forms within four ticks. One of its edges recurs much later, and so counts for nothing.
func ExampleNumbers() {
	edges := []index.Edge{{U: 1, V: 2, T: 10}, {U: 2, V: 3, T: 12}, {U: 3, V: 1, T: 14}, {U: 1, V: 2, T: 90}}
	for _, kind := range []algo.Kind{algo.Core, algo.Truss} {
		numbers, err := algo.Numbers(context.Background(), edges, kind, 5)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(kind, numbers)
	}
	// Output:
	// core [2 2 2 1]
	// truss [1 1 1 0]
}

// turnover weighs a transfer by the money that moves within Δ of it, at the quieter of its two accounts.
type turnover struct {
	transfers []index.Edge
	amounts   []float64
	incidence *index.Incidence
	delta     index.Delta
}

func (w turnover) Weigh(edge int, present []bool) float64 {
	e := w.transfers[edge]
	moved := func(account index.Node) (sum float64) {
		for _, f := range w.incidence.Window(account, e.T, w.delta) {
			if present[f] {
				sum += w.amounts[f]
			}
		}
		return sum
	}
	return min(moved(e.U), moved(e.V))
}

func (w turnover) Affected(edge int) []int {
	e := w.transfers[edge]
	return slices.Concat(w.incidence.Window(e.U, e.T, w.delta), w.incidence.Window(e.V, e.T, w.delta))
}

// Three accounts pass a large sum round within an hour. That ring outranks a larger transfer that stands alone.
func ExamplePeel() {
	transfers := []index.Edge{
		{U: 1, V: 2, T: 0}, {U: 2, V: 3, T: 20}, {U: 3, V: 1, T: 45}, {U: 3, V: 4, T: 50}, {U: 1, V: 2, T: 600},
	}
	amounts := []float64{900, 880.5, 870, 12.5, 1500}
	weight := turnover{transfers, amounts, index.NewIncidence(transfers), 60}

	numbers, err := algo.Peel(context.Background(), len(transfers), weight)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(numbers)
	// Output: [1750.5 1750.5 1750.5 12.5 1500]
}
