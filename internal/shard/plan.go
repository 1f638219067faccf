package shard

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Every seam costs about 7 Δ of repeated work, so a shard should be many Δ long. Beyond that, smaller is faster.
const (
	shardEdges    = 1 << 16   // at least
	shardDeltas   = 48        // wanted
	largeShard    = 320 << 20 // bytes, above which a shard makes do with fewDeltas
	fewDeltas     = 16
	overlapDeltas = 5 // how far a shard reaches into a neighbour; few cascades go further
)

// A plan cuts a range into shards that fit the budget.
type plan struct {
	shards  []Range
	workers int
}

func (j *Job) plan(ctx context.Context, r Range) (plan, error) {
	var p plan
	largest := 0
	for lo := r.Lo; lo < r.Hi; lo = p.shards[len(p.shards)-1].Hi {
		if err := ctx.Err(); err != nil {
			return p, err
		}
		shard, window, err := j.nextShard(Range{lo, r.Hi}, len(p.shards))
		if err != nil {
			return p, err
		}
		p.shards, largest = append(p.shards, shard), max(largest, window)
		if lo > r.Lo {
			strip, err := j.widen(Range{lo, lo}, j.Delta.Times(2))
			if err != nil {
				return p, err
			}
			largest = max(largest, strip.Len())
		}
	}
	workers, err := j.fit(largest)
	p.workers = min(workers, len(p.shards))
	return p, err
}

// nextShard returns the first shard of rest, and the size of its window, given how many shards come before.
func (j *Job) nextShard(rest Range, before int) (shard Range, window int, err error) {
	var lengths [3]int
	for i, deltas := range [3]uint64{2, fewDeltas, shardDeltas} {
		r, err := j.widen(Range{rest.Lo, rest.Lo + 1}, j.Delta.Times(deltas))
		if err != nil {
			return rest, 0, err
		}
		lengths[i] = r.Hi - rest.Lo
	}
	least, short := lengths[0], max(shardEdges, lengths[1])
	length := max(short, min(lengths[2], int(largeShard/j.Model.BytesPerEdge)))
	if j.Budget.Grain > 0 {
		least, short, length = 1, j.Budget.Grain, j.Budget.Grain
	}
	// Cut what is left into equal parts, so that the last is not a sliver, and so that each worker gets as many.
	parts := max(1, (rest.Len()+length/2)/length)
	idle := j.Budget.Workers - 1 - (before+parts-1)%j.Budget.Workers
	parts = max(parts, min(parts+idle, rest.Len()/short))
	length = (rest.Len() + parts - 1) / parts
	for ; ; length = max(least, length*3/4) {
		shard = Range{rest.Lo, rest.Lo + length}.Within(rest)
		all, err := j.widen(shard, j.Delta)
		if err != nil || all.Len() <= j.share() || length <= least {
			return shard, all.Len(), err
		}
	}
}

// order lists the shards so that neighbours are seldom peeled at the same time: it takes turns among twice as many
// stretches as there are workers.
func (p plan) order() (order []int) {
	stretch := len(p.shards)/max(1, 2*p.workers) + 1
	for step := range stretch {
		for i := step; i < len(p.shards); i += stretch {
			order = append(order, i)
		}
	}
	return order
}

// run hands the plan's shards to its workers, and reports progress.
func (j *Job) run(ctx context.Context, p plan, do func(ctx context.Context, w *worker, shard int) error) error {
	var (
		next atomic.Int64
		mu   sync.Mutex
		done int64
	)
	report := func(edges int) {
		mu.Lock()
		defer mu.Unlock()
		if done += int64(edges); j.Progress != nil && len(p.shards) > 0 {
			j.Progress(done, int64(p.shards[len(p.shards)-1].Hi-p.shards[0].Lo))
		}
	}
	report(0)
	order := p.order()
	group, ctx := errgroup.WithContext(ctx)
	for range p.workers {
		group.Go(func() error {
			w := j.worker()
			for turn := int(next.Add(1)) - 1; turn < len(order); turn = int(next.Add(1)) - 1 {
				i := order[turn]
				if err := do(ctx, w, i); err != nil {
					return err
				}
				report(p.shards[i].Len())
			}
			return nil
		})
	}
	return group.Wait()
}
