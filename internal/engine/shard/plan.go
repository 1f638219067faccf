package shard

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/kdelta-db/kdelta/index"
)

// Every seam costs about 6 Δ of repeated work, so a shard should be many Δ long. Beyond that, smaller is faster.
const (
	shardEdges    = 1 << 17   // at least
	shardDeltas   = 48        // wanted
	largeShard    = 320 << 20 // bytes, above which a shard makes do with fewDeltas
	fewDeltas     = 16
	overlapDeltas = 4 // how far a shard reaches into a neighbour; few cascades go further
)

// A plan cuts a range into shards that fit the budget.
type plan struct {
	shards  []Range
	workers int
}

// Fits returns an error unless [Job.Decompose] can work within the budget.
func (j *Job) Fits(ctx context.Context) error {
	_, err := j.plan(ctx, j.Span)
	return err
}

// plan cuts a range into shards. It runs before the workers start, and each look at the series may decode a block. So a
// long range is planned from the series' outline, and only a shard that may not fit the budget is measured.
func (j *Job) plan(ctx context.Context, r Range) (p plan, err error) {
	outline := j.outline(r)
	largest := 0 // of the windows that might not fit
	for rest := r; rest.Len() > 0; {
		if err := ctx.Err(); err != nil {
			return p, err
		}
		length, err := j.bestLength(rest, len(p.shards), outline)
		if err != nil {
			return p, err
		}
		shard, window := Range{rest.Lo, rest.Lo + length}, 0
		surelyFits := j.Span.Len() <= j.share() || (outline != nil && outline.around(shard, j.Delta.Mul(2)).Len() <= j.share())
		if !surelyFits {
			shard, window, err = j.shorten(shard, rest.Lo > r.Lo)
			if err != nil {
				return p, err
			}
		}
		p.shards = append(p.shards, shard)
		largest = max(largest, window)
		rest.Lo = shard.Hi
	}
	workers, err := j.fit(largest)
	p.workers = min(workers, len(p.shards))
	return p, err
}

// ahead returns how many edges from a position on lie within some Δ of it. Given an outline, it only estimates that.
func (j *Job) ahead(lo int, deltas uint64, outline outline) (int, error) {
	if outline != nil {
		return outline.ahead(lo, j.Delta.Mul(deltas)), nil
	}
	t, err := j.Series.Time(lo)
	if err != nil {
		return 0, err
	}
	upTo, err := j.Series.Find(index.Interval{From: index.MinTime, To: t.Plus(j.Delta.Mul(deltas))})
	return upTo.Hi - lo, err
}

// bestLength returns the length of the first shard of rest, given how many shards come before it.
func (j *Job) bestLength(rest Range, before int, outline outline) (int, error) {
	short := j.Budget.Grain  // the least that is worth a worker
	length := j.Budget.Grain // the length to aim for
	if length == 0 {
		wanted, err := j.ahead(rest.Lo, shardDeltas, outline)
		if err == nil && wanted > shardEdges {
			short, err = j.ahead(rest.Lo, fewDeltas, outline)
		}
		if err != nil {
			return 0, err
		}
		short = max(short, shardEdges/4)
		length = max(short, shardEdges, min(wanted, int(largeShard/j.Algorithm.BytesPerEdge)))
	}
	// Cut what is left into equal parts, so that the last is not a sliver, and so that each worker gets as many.
	parts := max(1, (rest.Len()+length/2)/length)
	idle := j.Budget.Workers - 1 - (before+parts-1)%j.Budget.Workers // workers with no shard in the last round
	parts = max(parts, min(parts+idle, rest.Len()/short))
	return (rest.Len() + parts - 1) / parts, nil
}

// shorten cuts a shard until its window fits a worker's share of the budget, but not below 2 Δ. It also returns the
// most edges that must fit at once: those of that window, or those around the seam before the shard, if it has one.
func (j *Job) shorten(shard Range, seam bool) (_ Range, window int, err error) {
	var strip Range
	if seam {
		strip, err = j.widen(Range{shard.Lo, shard.Lo}, j.Delta.Mul(2))
		if err != nil {
			return shard, 0, err
		}
	}
	least := 1
	if j.Budget.Grain == 0 {
		least, err = j.ahead(shard.Lo, 2, nil)
		if err != nil {
			return shard, 0, err
		}
	}
	for {
		all, err := j.widen(shard, j.Delta)
		if err != nil || all.Len() <= j.share() || shard.Len() <= least {
			return shard, max(all.Len(), strip.Len()), err
		}
		shard.Hi = shard.Lo + max(least, shard.Len()*3/4)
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
	if len(p.shards) == 0 {
		return nil
	}
	progress := &progress{report: j.Progress, total: p.shards[len(p.shards)-1].Hi - p.shards[0].Lo}
	progress.add(0)
	turns := make(chan int, len(p.shards))
	for _, i := range p.order() {
		turns <- i
	}
	close(turns)

	group, ctx := errgroup.WithContext(ctx)
	work := func(w *worker) error {
		defer func() { w.window.Progress = nil }()
		for i := range turns {
			shard := shardProgress{all: progress, edges: p.shards[i].Len()}
			w.window.Progress = shard.reach
			if err := do(ctx, w, i); err != nil {
				return err
			}
			shard.finish()
		}
		return nil
	}
	for range p.workers {
		group.Go(func() error { return j.withWorker(work) })
	}
	return group.Wait()
}
