package query

import (
	"cmp"
	"context"
	"iter"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// A Window sums up the selected edges from Start up to, but not including, End.
type Window struct {
	Start, End index.Time
	Totals
}

// TimelineOptions say how to cut time. Lengths are numbers in the data's unit, or durations such as "1d".
type TimelineOptions struct {
	// Every is the length of a window.
	Every string
	// Step is the distance from one start to the next. Empty means Every; less makes the windows roll.
	Step string
	By   Split
}

// Timeline lists windows from [Selection.From], or else the first edge, for as long as they start no later than
// [Selection.To], or else the last edge. Empty ones are listed too. Each window's part of the interval is an interval of
// its own, with its own innermost k.
func (a *Answer) Timeline(ctx context.Context, o TimelineOptions) iter.Seq2[Window, error] {
	return iterate(func(emit func(Window) error) error {
		every, step, err := a.lengths(o)
		if err != nil {
			return err
		}
		d, err := a.newDivider(o.By)
		if err != nil {
			return err
		}
		if a.selection.Component != 0 {
			return invalid.Errorf("a timeline cannot follow one component, since each window has its own")
		}
		if !a.hasDelta {
			_, err = a.findLayer(ctx)
		} else if a.selection.Scope == ScopeWhole {
			_, err = a.findNumbers(ctx)
		}
		if err != nil {
			return err
		}
		extent, err := a.passingExtent(ctx)
		if err != nil || extent.From > extent.To {
			return err
		}
		pool, progress := new(shard.Pool), a.progress("going through the windows")
		// Progress counts pairs of steps, since the steps themselves could overflow an int64.
		pairsUpTo := func(t index.Time) int64 { return int64(t.Since(extent.From) / step / 2) }
		for start := extent.From; ; start = start.Plus(step) {
			progress(pairsUpTo(start), pairsUpTo(extent.To)+1)
			totals, err := a.window(ctx, index.Interval{From: start, To: min(start.Plus(every-1), extent.To)}, d, pool)
			if err != nil {
				return err
			}
			if err := emit(Window{start, start.Plus(every), totals}); err != nil {
				return err
			}
			if extent.To.Since(start) < step {
				return nil
			}
		}
	})
}

func (a *Answer) lengths(o TimelineOptions) (every, step index.Delta, err error) {
	if o.Every == "" {
		return 0, 0, invalid.Errorf("{every} is missing: give the length of a window, such as 1d")
	}
	parse := func(name option.Name, text string) (index.Delta, error) {
		length, err := a.Clock().ParseDelta(text)
		if err != nil {
			return 0, invalid.Errorf("%s: %w", name, err)
		}
		if length == 0 || !a.Clock().IsWhole(text) {
			return 0, invalid.Errorf("%s must be one or more whole ticks of the store's clock, and a tick is %s", name, a.Clock().HumanDelta(1))
		}
		return length, nil
	}
	every, err = parse("every", o.Every)
	if err == nil {
		step, err = parse("step", cmp.Or(o.Step, o.Every))
	}
	return every, step, err
}

// window sums up a part of the interval as an interval of its own.
func (a *Answer) window(ctx context.Context, in index.Interval, d *divider, pool *shard.Pool) (Totals, error) {
	span, err := a.view.Find(in)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Totals{}, err
	}
	v := a.variant()
	v.interval, v.span = in, span
	v.quiet, v.pool = true, pool
	if a.selection.Scope == ScopeWhole {
		v.numbers = a.numbers
	}
	return v.totalAndClose(ctx, d)
}
