package shard

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Every seam costs about 10 Δ of repeated work, so a shard should be many Δ long. Beyond that, smaller is faster.
const (
	shardEdges  = 1 << 16 // at least
	shardDeltas = 48      // wanted
	largeShard  = 1 << 21 // edges, above which a shard makes do with fewDeltas
	fewDeltas   = 12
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
		shard, window, err := j.nextShard(Range{lo, r.Hi})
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

// nextShard returns the first shard of rest, and the size of its window.
func (j *Job) nextShard(rest Range) (shard Range, window int, err error) {
	var lengths [3]int
	for i, deltas := range [3]uint64{2, fewDeltas, shardDeltas} {
		r, err := j.widen(Range{rest.Lo, rest.Lo + 1}, j.Delta.Times(deltas))
		if err != nil {
			return rest, 0, err
		}
		lengths[i] = r.Hi - rest.Lo
	}
	least, length := lengths[0], max(shardEdges, lengths[1], min(lengths[2], largeShard))
	if j.Budget.Grain > 0 {
		least, length = 1, j.Budget.Grain
	}
	// Cut what is left into equal parts, so that the last is not a sliver.
	if parts := (rest.Len() + length/2) / length; parts <= 1 {
		length = rest.Len()
	} else {
		length = (rest.Len() + parts - 1) / parts
	}
	for ; ; length = max(least, length*3/4) {
		shard = Range{rest.Lo, rest.Lo + length}.Within(rest)
		all, err := j.widen(shard, j.Delta)
		if err != nil || all.Len() <= j.share() || length <= least {
			return shard, all.Len(), err
		}
	}
}

// run hands the plan's shards to its workers, in order, and reports progress.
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
	group, ctx := errgroup.WithContext(ctx)
	for range p.workers {
		group.Go(func() error {
			w := j.worker()
			for i := int(next.Add(1)) - 1; i < len(p.shards); i = int(next.Add(1)) - 1 {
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
