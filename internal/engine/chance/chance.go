// Package chance sets a network beside copies of it whose times are shuffled, to tell which of its cores are deeper
// than timing alone would make them.
//
// A shuffle keeps who met whom and how often, and keeps the times at which something happened. It only deals those
// times out anew among the edges of each window, so it also keeps what changes more slowly than a window is long.
// In a store that drops duplicates, it avoids making them: see [Duplicates].
// If times are independent of ends, the network is just one more such shuffle. Every p-value here rests on that alone.
package chance

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/engine/kind"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// A Test is a network, and the way to shuffle it.
type Test struct {
	Series  shard.Series
	Span    shard.Range
	Kind    kind.Kind
	Windows Windows
	// Duplicates are the edges that neither the network nor a shuffle has.
	Duplicates Duplicates
	// Runs is the number of shuffles. Each depends only on Seed and on its own number.
	Runs int
	Seed uint64

	Budget shard.Budget
	// Progress, which may be nil, hears how many shuffles are done. Calls do not overlap.
	Progress func(done, total int64)
}

// A lane has the memory to work on one network at a time. Several lanes take different shuffles side by side.
type lane struct {
	*Test
	budget shard.Budget // its share
	pool   shard.Pool
	// window is being shuffled, and unshuffled is what it was before.
	window, unshuffled []index.Edge
	// shuffled holds a shuffle, and kept, in turns, what a step down the ladder leaves of it.
	shuffled tape
	kept     [2]tape
}

// newLane returns a lane that leaves room for some others. It must be closed.
func (t *Test) newLane(lanes int) *lane {
	l := &lane{Test: t, budget: t.Budget}
	l.budget.Workers = max(1, t.Budget.Workers/lanes)
	l.budget.Memory = t.Budget.Memory / int64(lanes)
	for _, tape := range l.tapes() {
		tape.init(l.budget)
	}
	return l
}

func (l *lane) tapes() []*tape { return []*tape{&l.shuffled, &l.kept[0], &l.kept[1]} }

func (l *lane) close() {
	for _, tape := range l.tapes() {
		tape.reset()
	}
}

// lanes returns how many shuffles to work on at once. A shuffle for each worker wastes nothing on seams, but is safe
// only if a lane's share of the memory would hold the whole network.
func (t *Test) lanes() int {
	need := 2 * int64(t.Span.Len()+1) * t.Kind.Algorithm.BytesPerEdge
	return max(1, min(t.Budget.Workers, t.Runs, int(t.Budget.Memory/need)))
}

// eachShuffle makes every shuffle, and calls visit while it lies in a lane. Calls may overlap.
func (t *Test) eachShuffle(ctx context.Context, visit func(ctx context.Context, l *lane, run int) error) error {
	var (
		taken atomic.Int64
		mu    sync.Mutex
		done  int64
	)
	report := func(finished int64) {
		mu.Lock()
		defer mu.Unlock()
		done += finished
		if t.Progress != nil {
			t.Progress(done, int64(t.Runs))
		}
	}
	report(0)
	group, ctx := errgroup.WithContext(ctx)
	lanes := t.lanes()
	for range lanes {
		group.Go(func() error {
			l := t.newLane(lanes)
			defer l.close()
			for {
				run := int(taken.Add(1)) - 1
				if run >= t.Runs {
					return nil
				}
				if err := l.shuffle(ctx, run); err != nil {
					return err
				}
				if err := visit(ctx, l, run); err != nil {
					return err
				}
				report(1)
			}
		})
	}
	return group.Wait()
}

// A network is some positions of a series.
type network struct {
	series shard.Series
	span   shard.Range
}

func (t *Test) observed() network { return network{t.Series, t.Span} }

// decompose passes the edges of a network to visit with their numbers, in time order and in pieces that last only for
// the call. Pieces in which every edge has the kind's least number may be left out.
func (l *lane) decompose(ctx context.Context, n network, delta index.Delta, visit func([]index.Edge, []int64) error) error {
	const pieceLen = 1 << 12
	scratch := spool.New("", l.budget.Scratch())
	defer scratch.Close()
	job := shard.Job{
		Series: n.series, Span: n.span, Algorithm: l.Kind.Algorithm, Delta: delta, Floor: l.Kind.Least + 1,
		Budget: l.budget, Spool: scratch, Pool: &l.pool,
	}
	job.Budget.Memory -= l.budget.Memory / 4 // the tapes and the window have the rest
	column, err := job.Decompose(ctx, shard.Unknown{})
	if err != nil {
		return err
	}
	edges, numbers := make([]index.Edge, pieceLen), make([]int64, pieceLen)
	for lo := n.span.Lo; lo < n.span.Hi; lo += pieceLen {
		piece := shard.Range{Lo: lo, Hi: lo + pieceLen}.Within(n.span)
		bound, err := column.Bound(piece)
		if err != nil {
			return err
		}
		if bound < job.Floor {
			continue
		}
		edges, numbers := edges[:piece.Len()], numbers[:piece.Len()]
		if err := column.Numbers(lo, numbers); err != nil {
			return err
		}
		if err := n.series.Edges(lo, edges); err != nil {
			return err
		}
		if err := visit(edges, numbers); err != nil {
			return err
		}
	}
	return ctx.Err()
}
