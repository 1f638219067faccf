package shard

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// A recheck is a range of edges that may not be settled, since numbers near them have fallen.
type recheck struct {
	Range
	reach index.Delta // how far beyond the range to peel, in case the fall goes on
}

func (j *Job) recheck(r Range) recheck { return recheck{r, j.Delta.Mul(2)} }

// repair settles some ranges of the edges in whole, by peeling a strip around each. Where numbers fall within Δ of a
// strip's end, the edges beyond that end need a recheck too, and their strip is twice as wide. It writes only within
// room, and returns the rechecks that lie outside.
func (w *worker) repair(ctx context.Context, todo []recheck, whole, room Range, numbers *Overlay) (left []recheck, err error) {
	for len(todo) > 0 {
		next := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if next.Len() == 0 {
			continue
		}
		if !room.covers(next.Range) {
			left = append(left, next)
			continue
		}
		strip, err := w.strip(next)
		if err != nil {
			return nil, err
		}
		strip = strip.Within(room)
		fell, err := w.settle(ctx, strip, Range{strip.Hi, strip.Hi}, numbers)
		if err != nil {
			return nil, err
		}
		todo = slices.DeleteFunc(todo, func(r recheck) bool { return strip.covers(r.Range) })
		if fell.Len() == 0 {
			continue
		}
		affected, err := w.widen(fell, w.Delta)
		if err != nil {
			return nil, err
		}
		todo = append(todo,
			recheck{Range{affected.Lo, strip.Lo}.Within(whole), next.reach.Mul(2)},
			recheck{Range{strip.Hi, affected.Hi}.Within(whole), next.reach.Mul(2)})
	}
	return left, nil
}

// strip widens a recheck by its reach, or by as much of that as the budget allows.
func (j *Job) strip(r recheck) (Range, error) {
	for reach := r.reach; reach > j.Delta/4; reach /= 2 {
		strip, err := j.widen(r.Range, reach)
		if err != nil {
			return strip, err
		}
		if all, err := j.widen(strip, j.Delta); err != nil || all.Len() <= j.share() {
			return strip, err
		}
	}
	return r.Range, nil
}

// Cut returns the numbers of the span, given its numbers within a network that went on before it, after it, or
// both. Each end is a seam with nothing beyond, so the work follows Δ and not the span.
func (j *Job) Cut(ctx context.Context, wider Column, before, after bool) (*Overlay, error) {
	numbers := j.overlay(wider)
	var ends []Range
	if before && j.Span.Len() > 0 {
		ends = append(ends, Range{j.Span.Lo, j.Span.Lo + 1})
	}
	if after && j.Span.Len() > 0 {
		ends = append(ends, Range{j.Span.Hi - 1, j.Span.Hi})
	}
	var todo []recheck
	for _, end := range ends {
		near, err := j.widen(end, j.Delta)
		if err != nil {
			return nil, err
		}
		all, err := j.widen(near, j.Delta)
		if err != nil {
			return nil, err
		}
		if _, err := j.fit(all.Len()); err != nil {
			return nil, err
		}
		todo = append(todo, j.recheck(near))
	}
	return numbers, j.repairAll(ctx, todo, j.Span, numbers)
}

// repairAll settles some ranges of the edges in r, and all that they affect.
func (j *Job) repairAll(ctx context.Context, todo []recheck, r Range, numbers *Overlay) error {
	return j.withWorker(func(w *worker) error {
		_, err := w.repair(ctx, todo, r, r, numbers)
		return err
	})
}

// Part returns a column that has the span's numbers within r, without decomposing all of the span. It peels
// r with a margin on each side, twice. With the bounds as caps beyond the margin, no number comes out too low. With
// nothing beyond the margin, none comes out too high. If the two agree on r they are exact, and otherwise it tries a
// wider margin.
func (j *Job) Part(ctx context.Context, r Range, bounds Column) (Column, error) {
	for reach := j.Delta.Mul(8); r.Len() > 0; reach = reach.Mul(4) {
		margin, err := j.widen(r, reach)
		if err != nil {
			return nil, err
		}
		upper := j.overlay(bounds)
		if err := j.decompose(ctx, margin, upper); err != nil || margin == j.Span {
			return upper, err
		}
		alone := *j
		alone.Span = margin
		lower, err := alone.Cut(ctx, upper, margin.Lo > j.Span.Lo, margin.Hi < j.Span.Hi)
		if err != nil {
			return nil, err
		}
		if same, err := lower.matchesBase(r, j.Floor); err != nil || same {
			return upper, err
		}
	}
	return bounds, nil
}

// matchesBase reports whether no number in r that was at least floor has been overwritten with a lower one.
func (o *Overlay) matchesBase(r Range, floor int64) (bool, error) {
	same := true
	err := o.pagesOf(r, func(no int, _, part Range) error {
		if _, written := o.page(no); !written {
			return nil
		}
		now, was := make([]int64, part.Len()), make([]int64, part.Len())
		if err := o.Numbers(part.Lo, now); err != nil {
			return err
		}
		err := o.base.Numbers(part.Lo, was)
		for i := range now {
			same = same && (now[i] >= was[i] || was[i] < floor)
		}
		return err
	})
	return same, err
}
