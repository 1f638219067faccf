package shard

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// A doubt is a range of edges that may not be settled, with how far beyond it the next strip should reach.
type doubt struct {
	Range
	reach index.Delta
}

func (j *Job) doubt(r Range) doubt { return doubt{r, j.Delta.Mul(2)} }

// repair settles doubts about the edges of r by peeling a strip around each. Where numbers fall within Δ of a
// strip's end, the edges beyond it come into doubt, and the next strip there is twice as wide. It writes only
// within room, and returns the doubts that lie outside.
func (w *worker) repair(ctx context.Context, doubts []doubt, r, room Range, numbers *Overlay) (left []doubt, err error) {
	for len(doubts) > 0 {
		d := doubts[len(doubts)-1]
		doubts = doubts[:len(doubts)-1]
		if d.Len() == 0 {
			continue
		}
		if d.Within(room) != d.Range {
			left = append(left, d)
			continue
		}
		strip, err := w.strip(d)
		if err != nil {
			return nil, err
		}
		strip = strip.Within(room)
		fell, err := w.settle(ctx, strip, Range{strip.Hi, strip.Hi}, numbers)
		if err != nil {
			return nil, err
		}
		doubts = slices.DeleteFunc(doubts, func(d doubt) bool { return d.Within(strip) == d.Range })
		if fell.Len() == 0 {
			continue
		}
		shaken, err := w.widen(fell, w.Delta)
		if err != nil {
			return nil, err
		}
		doubts = append(doubts,
			doubt{Range{shaken.Lo, strip.Lo}.Within(r), d.reach.Mul(2)},
			doubt{Range{strip.Hi, shaken.Hi}.Within(r), d.reach.Mul(2)})
	}
	return left, nil
}

// strip widens a doubt by its reach, or by as much of that as the budget allows.
func (j *Job) strip(d doubt) (Range, error) {
	for reach := d.reach; reach > j.Delta/4; reach /= 2 {
		strip, err := j.widen(d.Range, reach)
		if err != nil {
			return strip, err
		}
		if all, err := j.widen(strip, j.Delta); err != nil || all.Len() <= j.share() {
			return strip, err
		}
	}
	return d.Range, nil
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
	var doubts []doubt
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
		doubts = append(doubts, j.doubt(near))
	}
	return numbers, j.repairAll(ctx, doubts, j.Span, numbers)
}

// repairAll settles every doubt about the edges of r.
func (j *Job) repairAll(ctx context.Context, doubts []doubt, r Range, numbers *Overlay) error {
	return j.employ(func(w *worker) error {
		_, err := w.repair(ctx, doubts, r, r, numbers)
		return err
	})
}

// Part returns a column that has the span's numbers within r, without decomposing all of the span. It brackets
// them: from above with a margin around r that is capped by the bounds, and from below with the same margin and
// nothing beyond. Until the two agree on r, the margin grows.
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
