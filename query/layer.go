package query

import (
	"context"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// A layer is the edges of the answer's interval whose numbers lie from least to most.
type layer struct {
	numbers     shard.Column // nil without a Δ
	least, most int64
}

func (a *Answer) findLayer(ctx context.Context) (*layer, error) {
	if a.layer != nil {
		return a.layer, nil
	}
	s := a.selection
	if !a.hasDelta && (s.K != 0 || s.Shell || s.Component != 0) {
		return nil, ErrNoDelta
	}
	l := &layer{least: s.K, most: math.MaxInt64}
	var err error
	if a.hasDelta {
		l.numbers, err = a.findNumbers(ctx)
	}
	if err == nil && s.K == Innermost {
		l.least, err = a.highest(ctx, l.numbers)
	}
	if err != nil {
		return nil, err
	}
	if s.Shell {
		l.most = l.least
	}
	a.layer = l
	return l, nil
}

// findNumbers returns a column that is exact within the interval, wherever a number reaches the selection's k.
func (a *Answer) findNumbers(ctx context.Context) (_ shard.Column, err error) {
	if a.numbers != nil {
		return a.numbers, nil
	}
	s, all := a.selection, a.view.All()
	job := a.job(s.Kind, a.delta, s.Scope)
	job.Floor, job.Crew = max(0, s.K), a.crew

	// The archive at this Δ, or else at the next larger one, bounds the numbers from above.
	var numbers shard.Column = shard.Unknown{}
	at, archived := a.view.Archive(s.Kind, a.delta)
	if archived || (at < len(a.view.Archives) && a.view.Archives[at].Kind == s.Kind && job.Floor > 0) {
		numbers = a.view.Column(a.view.Archives[at])
	}
	switch {
	case archived && job.Span == all:
	case archived:
		numbers, err = job.Cut(ctx, numbers, job.Span.Lo > 0, job.Span.Hi < all.Hi)
	case job.Span == a.span:
		numbers, err = job.Decompose(ctx, numbers)
	default:
		numbers, err = job.Part(ctx, a.span, numbers)
	}
	if err != nil {
		return nil, err
	}
	a.numbers = numbers
	return numbers, nil
}

// job returns the decomposition of the network that a scope means.
func (a *Answer) job(kind algo.Kind, delta index.Delta, scope Scope) *shard.Job {
	job := a.db.Job(a.view, kind, delta, a.scratch)
	if scope == ScopeInterval {
		job.Series, job.Span = confined{a.view, a.interval}, a.span
	}
	if a.quiet {
		job.Progress = nil
	}
	return job
}

// A confined series searches only within an interval, so that the blocks beyond it stay unread.
type confined struct {
	shard.Series
	index.Interval
}

func (c confined) Find(in index.Interval) (shard.Range, error) {
	return c.Series.Find(index.Interval{From: max(in.From, c.From), To: min(in.To, c.To)})
}

// highest returns the highest number in the interval. It reads only the blocks that could hold a higher one than it
// has seen.
func (a *Answer) highest(ctx context.Context, numbers shard.Column) (best int64, err error) {
	var buf []int64
	higher := func() int64 { return best + 1 }
	err = a.eachBlock(ctx, numbers, higher, func(block shard.Range) error {
		buf = slab.Resize(buf, block.Len())
		err := numbers.Numbers(block.Lo, buf)
		best = max(best, slices.Max(buf))
		return err
	})
	return best, err
}

// eachBlock visits the interval's blocks, but not those whose numbers are known to be below least.
func (a *Answer) eachBlock(ctx context.Context, numbers shard.Column, least func() int64, visit func(shard.Range) error) error {
	ifReached := func(r shard.Range, do func(shard.Range) error) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if least() > 0 {
			if bound, err := numbers.Bound(r); err != nil || bound < least() {
				return err
			}
		}
		return do(r)
	}
	progress := a.progress("reading edges")
	return a.view.EachSegment(a.span, func(_ int, part shard.Range) error {
		progress(int64(part.Lo-a.span.Lo), int64(a.span.Len()))
		return ifReached(part, func(part shard.Range) error {
			return a.view.EachBlock(part, func(block shard.Range) error { return ifReached(block, visit) })
		})
	})
}
