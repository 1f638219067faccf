package chance

import (
	"context"
	"math/bits"
	"math/rand/v2"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// Windows say among which edges times are shuffled. They follow from the times alone, so they are the same for a
// network and for all its shuffles.
type Windows struct {
	// Length, which is above 0, cuts time into equal stretches from Start on. No edge is earlier than Start.
	Start  index.Time
	Length index.Delta
	// A window is one stretch, or as many in a row as it takes to hold LeastEdges.
	LeastEdges int
}

// stretchEnd returns the last time of the stretch in which t lies.
func (w Windows) stretchEnd(t index.Time) index.Time {
	if w.Length == index.Inf {
		return index.MaxTime
	}
	return t.Plus(w.Length - 1 - t.Since(w.Start)%w.Length)
}

// shuffle writes one run's shuffle to the lane's tape. It holds one window at a time.
func (l *lane) shuffle(ctx context.Context, run int) error {
	random := rand.NewPCG(l.Seed, uint64(run))
	l.shuffled.reset()
	l.window = l.window[:0]
	finishWindow := func() error {
		if err := l.shuffleWindow(ctx, random); err != nil {
			return err
		}
		err := l.shuffled.add(l.window)
		l.window = l.window[:0]
		return err
	}
	end, left := l.Windows.stretchEnd(l.Windows.Start), l.Span.Len()
	err := shard.Scan(ctx, l.Series, l.Span, func(edges []index.Edge) error {
		for _, e := range edges {
			if e.T > end {
				end = l.Windows.stretchEnd(e.T)
				if min(len(l.window), left) >= l.Windows.LeastEdges {
					if err := finishWindow(); err != nil {
						return err
					}
				}
			}
			l.window = append(l.window, e)
			left--
		}
		return l.fitWindow(l.budget, 2*bytesPerEdge) // with its copy
	})
	if err != nil {
		return err
	}
	return finishWindow()
}

// shuffleWindow shuffles the lane's window freely, unless that makes too many duplicates.
func (l *lane) shuffleWindow(ctx context.Context, random *rand.PCG) error {
	if l.Duplicates == KeepDuplicates {
		shuffleEnds(l.window, random)
		return nil
	}
	l.unshuffled = append(l.unshuffled[:0], l.window...)
	shuffleEnds(l.window, random)
	if !l.Duplicates.tooMany(l.window) {
		return nil
	}
	// Lanes share the budget only if they have room to spare. Asking the whole keeps a refusal from depending on them.
	if err := l.fitWindow(l.Budget, bytesPerSwappedEdge); err != nil {
		return err
	}
	copy(l.window, l.unshuffled)
	return l.Duplicates.swapEnds(ctx, l.window, random)
}

// fitWindow returns an error if the window, at some bytes for each edge, has outgrown its part of a budget.
func (l *lane) fitWindow(budget shard.Budget, bytesEach int64) error {
	const parts = 4
	if err := budget.Fit("shuffling so many edges at once", parts*bytesEach*int64(len(l.window))); err != nil {
		return option.Errorf("%w, or give a shorter {window}", err)
	}
	return nil
}

// shuffleEnds moves the pairs of ends among the times, by the method of Fisher and Yates. That is the same as moving
// the times among the pairs, and keeps the edges in time order.
func shuffleEnds(edges []index.Edge, random *rand.PCG) {
	for i := len(edges) - 1; i > 0; i-- {
		exchangeEnds(&edges[i], &edges[below(i+1, random)])
	}
}

func exchangeEnds(a, b *index.Edge) {
	a.U, b.U = b.U, a.U
	a.V, b.V = b.V, a.V
}

// below returns a number from 0 to n−1, with a bias below 2⁻³².
func below(n int, random *rand.PCG) int {
	high, _ := bits.Mul64(random.Uint64(), uint64(n))
	return int(high)
}
