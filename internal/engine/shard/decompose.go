package shard

import (
	"context"
	"sync"
	"sync/atomic"
)

// Decompose returns the numbers of the whole span. Bounds must be [Unknown], or the numbers of a larger network
// or at a larger Δ; edges that they put below the floor are never peeled.
func (j *Job) Decompose(ctx context.Context, bounds Column) (*Overlay, error) {
	numbers := j.overlay(bounds)
	return numbers, j.decompose(ctx, j.Span, numbers)
}

// decompose settles a range against whatever numbers lie beyond it. Shards are peeled in parallel, and the worker
// that finishes the second shard at a seam repairs that seam. It may write up to the middle of either shard; the
// few repairs that need more wait until the end.
func (j *Job) decompose(ctx context.Context, r Range, numbers *Overlay) error {
	p, err := j.plan(ctx, r)
	if err != nil {
		return err
	}
	d := decomposition{whole: r, shards: p.shards, numbers: numbers, sidesDone: make([]atomic.Int32, len(p.shards)+1)}
	if err := j.run(ctx, p, d.shard); err != nil {
		return err
	}
	return j.repairAll(ctx, d.waiting, r, numbers)
}

// A decomposition is what the workers on one range share. Seam i lies before shard i.
type decomposition struct {
	whole     Range
	shards    []Range
	numbers   *Overlay
	sidesDone []atomic.Int32 // of each seam

	mu      sync.Mutex
	waiting []recheck
}

// shard settles one shard, and the seams to those of its neighbours that are done.
func (d *decomposition) shard(ctx context.Context, w *worker, i int) error {
	shard := d.shards[i]
	body, err := d.overlap(w, i)
	if err != nil {
		return err
	}
	// All of the shard counts as fallen, so that a fall reaches the edges beyond a neighbour that is shorter than Δ.
	fell, err := w.settle(ctx, body, shard, d.numbers)
	if err != nil {
		return err
	}
	affected, err := w.widen(fell, w.Delta)
	if err != nil {
		return err
	}
	if err := d.seam(ctx, w, i, body.Lo < shard.Lo, Range{affected.Lo, body.Lo}); err != nil {
		return err
	}
	return d.seam(ctx, w, i+1, body.Hi > shard.Hi, Range{body.Hi, affected.Hi})
}

// seam notes that one side of a seam is done, and repairs the seam if the other is too. If the body that was just
// peeled crossed the seam, only the edges that it affected beyond its end need a recheck. Otherwise all near the seam do.
func (d *decomposition) seam(ctx context.Context, w *worker, seam int, crossed bool, affected Range) (err error) {
	sides := d.sidesDone[seam].Add(1)
	if sides < 2 {
		return nil
	}
	if !crossed {
		at := d.shards[seam].Lo
		affected, err = w.widen(Range{at, at}, w.Delta)
		if err != nil {
			return err
		}
	}
	left, err := w.repair(ctx, []recheck{w.recheck(affected.Within(d.whole))}, d.whole, d.room(seam), d.numbers)
	d.mu.Lock()
	defer d.mu.Unlock()
	d.waiting = append(d.waiting, left...)
	return err
}

// overlap extends a shard into the neighbours that are done, if the budget allows. That costs half as much as
// a strip of its own for each seam, and mostly leaves nothing to repair.
func (d *decomposition) overlap(w *worker, i int) (Range, error) {
	shard, room := d.shards[i], d.shards[i]
	if d.sidesDone[i].Load() > 0 {
		room.Lo = d.room(i).Lo
	}
	if d.sidesDone[i+1].Load() > 0 {
		room.Hi = d.room(i + 1).Hi
	}
	body, err := w.widen(shard, w.Delta.Mul(overlapDeltas))
	if err != nil {
		return shard, err
	}
	body = body.Within(room)
	if all, err := w.widen(body, w.Delta); err != nil || all.Len() > w.share() {
		return shard, err
	}
	return body, nil
}

// room returns what the worker that repairs a seam may write.
func (d *decomposition) room(seam int) Range {
	before, after := d.shards[seam-1], d.shards[seam]
	return Range{(before.Lo + before.Hi) / 2, (after.Lo + after.Hi) / 2}
}

// Weigh passes the weight of every edge to visit, a shard at a time and in no fixed order. Calls do not overlap.
func (j *Job) Weigh(ctx context.Context, visit func(lo int, weights []int64)) error {
	p, err := j.plan(ctx, j.Span)
	if err != nil {
		return err
	}
	var mu sync.Mutex
	return j.run(ctx, p, func(ctx context.Context, w *worker, i int) error {
		window, err := w.load(ctx, p.shards[i], Unknown{})
		if err != nil {
			return err
		}
		if err := w.kernel.Weigh(ctx, window); err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		visit(p.shards[i].Lo, window.Numbers[window.Lo:window.Hi])
		return nil
	})
}
