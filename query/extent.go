package query

import (
	"context"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// passingExtent returns the interval, with each end that was left open at the outermost edge that passes the filter.
// It is empty if an end is open and there is no such edge.
func (a *Answer) passingExtent(ctx context.Context) (index.Interval, error) {
	extent := a.interval
	none := index.Interval{From: index.MaxTime, To: index.MinTime}
	if a.selection.From == "" {
		first, found, err := a.outermost(ctx, false)
		if err != nil || !found {
			return none, err
		}
		extent.From = first
	}
	if a.selection.To == "" {
		last, found, err := a.outermost(ctx, true)
		if err != nil || !found {
			return none, err
		}
		extent.To = last
	}
	return extent, nil
}

// outermost returns the time of the interval's first edge that passes the filter, or that of the last.
func (a *Answer) outermost(ctx context.Context, last bool) (t index.Time, found bool, err error) {
	step := 1 << 12
	if !a.narrows() {
		step = 1
	}
	var b batch
	for done := 0; done < a.span.Len(); done += step {
		r := shard.Range{Lo: a.span.Lo + done, Hi: a.span.Lo + done + step}
		if last {
			r = shard.Range{Lo: a.span.Hi - done - step, Hi: a.span.Hi - done}
		}
		if err := ctx.Err(); err != nil {
			return 0, false, err
		}
		if err := b.load(a, &layer{}, r.Within(a.span)); err != nil {
			return 0, false, err
		}
		switch {
		case len(b.edges) > 0 && last:
			return b.edges[len(b.edges)-1].T, true, nil
		case len(b.edges) > 0:
			return b.edges[0].T, true, nil
		}
	}
	return 0, false, nil
}
