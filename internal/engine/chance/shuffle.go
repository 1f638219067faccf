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
		shuffleEnds(l.window, random)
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
		return l.fitWindow()
	})
	if err != nil {
		return err
	}
	return finishWindow()
}

// fitWindow returns an error if the window has outgrown its part of the budget.
func (l *lane) fitWindow() error {
	const parts = 8
	if err := l.budget.Fit("shuffling so many edges at once", parts*bytesPerEdge*int64(len(l.window))); err != nil {
		return option.Errorf("%w, or give a shorter {window}", err)
	}
	return nil
}

// shuffleEnds moves the pairs of ends among the times, by the method of Fisher and Yates. That is the same as moving
// the times among the pairs, and keeps the edges in time order.
func shuffleEnds(edges []index.Edge, random *rand.PCG) {
	for i := len(edges) - 1; i > 0; i-- {
		j, _ := bits.Mul64(random.Uint64(), uint64(i+1)) // from 0 to i, with a bias below 2⁻³²
		a, b := &edges[i], &edges[j]
		a.U, b.U = b.U, a.U
		a.V, b.V = b.V, a.V
	}
}
