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
// that finishes the second shard at a seam repairs it. A repair may write up to the middle of either shard; the
// few that need more wait until the end.
func (j *Job) decompose(ctx context.Context, r Range, numbers *Overlay) error {
	p, err := j.plan(ctx, r)
	if err != nil {
		return err
	}
	var (
		sidesDone = make([]atomic.Int32, len(p.shards)) // of the seam before each shard
		mu        sync.Mutex
		waiting   []doubt
	)
	err = j.run(ctx, p, func(ctx context.Context, w *worker, i int) error {
		if _, err := w.settle(ctx, p.shards[i], numbers); err != nil {
			return err
		}
		for seam := max(i, 1); seam <= min(i+1, len(p.shards)-1); seam++ {
			if sidesDone[seam].Add(1) < 2 {
				continue
			}
			before, after := p.shards[seam-1], p.shards[seam]
			near, err := j.widen(Range{after.Lo, after.Lo}, j.Delta)
			if err != nil {
				return err
			}
			room := Range{(before.Lo + before.Hi) / 2, (after.Lo + after.Hi) / 2}
			left, err := w.repair(ctx, []doubt{j.doubt(near.Within(r))}, r, room, numbers)
			if err != nil {
				return err
			}
			mu.Lock()
			waiting = append(waiting, left...)
			mu.Unlock()
		}
		return nil
	})
	if err == nil {
		_, err = j.worker().repair(ctx, waiting, r, r, numbers)
	}
	return err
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
		if err == nil {
			err = w.kernel.Weigh(ctx, window)
		}
		if err == nil {
			mu.Lock()
			defer mu.Unlock()
			visit(p.shards[i].Lo, window.Numbers[window.Lo:window.Hi])
		}
		return err
	})
}
