package chance

import (
	"context"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// Significance is the highest p at which a scan reports a burst. It bounds the share of networks with independent
// times that give any burst at all.
const Significance = 0.05

// A Rung is what a scan learned at one Δ of its ladder.
type Rung struct {
	Delta index.Delta
	// Observed is the highest number in the network, and Shuffled the highest in any shuffle.
	Observed, Shuffled int64
}

// Scan returns the bursts that lie above every shuffle at some Δ of a ladder, strongest first, and what it saw at each
// Δ. The ladder must rise.
//
// The more Δ are tried, the likelier it is that one of them favours the network by luck. So each shuffle is put through
// the same search: how far does it rise above all the others, the network among them, at its own best Δ? A burst's p is
// the share of them that rise as far as it does. This is Westfall and Young's adjustment by the maximum statistic.
func (t *Test) Scan(ctx context.Context, ladder []index.Delta) ([]Burst, []Rung, error) {
	alone := t.newLane(1)
	observed, err := alone.highest(ctx, t.observed(), ladder)
	alone.close()
	if err != nil {
		return nil, nil, err
	}
	shuffled := make([][]int64, t.Runs)
	err = t.eachShuffle(ctx, func(ctx context.Context, l *lane, run int) (err error) {
		shuffled[run], err = l.highest(ctx, l.shuffled.network(), ladder)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	rungs := make([]Rung, len(ladder))
	for i, delta := range ladder {
		rungs[i] = Rung{Delta: delta, Observed: observed[i]}
		for _, highest := range shuffled {
			rungs[i].Shuffled = max(rungs[i].Shuffled, highest[i])
		}
	}
	candidates, err := t.candidates(ctx, rungs)
	if err != nil {
		return nil, nil, err
	}
	candidates = t.significant(candidates, luckiest(observed, shuffled))
	bursts, err := choose(ctx, candidates)
	return bursts, rungs, err
}

// strength measures how far a number lies above the highest that chance reaches. Counts vary by about their square
// root, so 6 against 2 is stronger than 24 against 20.
func strength(number, byChance int64) float64 {
	return float64(number-byChance) / math.Sqrt(float64(byChance+1))
}

// luckiest returns, for each shuffle that is higher than all other networks at some Δ, its greatest strength.
func luckiest(observed []int64, shuffled [][]int64) map[int]float64 {
	best := map[int]float64{}
	for rung := range observed {
		first, second, winner := observed[rung], int64(0), -1
		for run, highest := range shuffled {
			if highest[rung] > first {
				first, second, winner = highest[rung], first, run
			} else {
				second = max(second, highest[rung])
			}
		}
		if winner >= 0 && first > second {
			best[winner] = max(best[winner], strength(first, second))
		}
	}
	return best
}

// significant gives each candidate its p, and drops those that luck explains.
func (t *Test) significant(candidates []candidate, lucky map[int]float64) []candidate {
	for i := range candidates {
		asStrong := 0
		for _, s := range lucky {
			if s >= candidates[i].strength {
				asStrong++
			}
		}
		candidates[i].P = t.pValue(asStrong)
	}
	return slices.DeleteFunc(candidates, func(c candidate) bool { return c.P > Significance })
}

// highest returns a network's highest number at each Δ of a ladder.
func (l *lane) highest(ctx context.Context, n network, ladder []index.Delta) ([]int64, error) {
	highest := slices.Repeat([]int64{l.Kind.Least}, len(ladder))
	err := l.descend(ctx, n, ladder, func(rung int, _ []index.Edge, numbers []int64) error {
		highest[rung] = max(highest[rung], slices.Max(numbers))
		return nil
	})
	return highest, err
}

// descend is [lane.decompose] at each Δ of a ladder, from the top down.
//
// No number rises when Δ falls. So an edge that has the least number at one Δ has it at all smaller ones, and supports
// no core there. Each step leaves those edges behind, and the whole ladder costs little more than its top.
func (l *lane) descend(ctx context.Context, n network, ladder []index.Delta, visit func(rung int, edges []index.Edge, numbers []int64) error) error {
	for rung := len(ladder) - 1; rung >= 0 && n.span.Len() > 0; rung-- {
		kept := &l.kept[rung%2]
		kept.reset()
		err := l.decompose(ctx, n, ladder[rung], func(edges []index.Edge, numbers []int64) error {
			if err := visit(rung, edges, numbers); err != nil {
				return err
			}
			inCore := edges[:0]
			for i, e := range edges {
				if numbers[i] > l.Kind.Least {
					inCore = append(inCore, e)
				}
			}
			return kept.add(inCore)
		})
		if err != nil {
			return err
		}
		n = kept.network()
	}
	return nil
}
