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

// A layer is the edges of the answer's interval that pass the filter, and whose numbers lie from least to most. The
// zero layer holds all that pass.
type layer struct {
	numbers     shard.Column // nil without a Δ
	least, most int64
}

func (l *layer) holds(number int64) bool { return l.least <= number && number <= l.most }

// findLayer returns the layer that the selection's k picks.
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
func (a *Answer) findNumbers(ctx context.Context) (numbers shard.Column, err error) {
	if a.numbers != nil {
		return a.numbers, nil
	}
	switch s := a.selection; {
	case !a.narrows() || s.Scope == ScopeWhole:
		numbers, err = a.unfilteredNumbers(ctx)
	case s.K == Innermost:
		numbers, err = a.innermostFilteredNumbers(ctx)
	default:
		numbers, err = a.filteredNumbers(ctx, s.K)
	}
	if err != nil {
		return nil, err
	}
	a.numbers = numbers
	return numbers, nil
}

// storedBounds returns numbers that are at least as high as those of the selection: the archive at its Δ, or else the
// one at the next larger Δ. Taking edges away raises no number, so they bound a narrowed network too.
func (a *Answer) storedBounds() (bounds shard.Column, found bool) {
	at, _ := a.view.Archive(a.selection.Kind, a.delta)
	if at == len(a.view.Archives) || a.view.Archives[at].Kind != a.selection.Kind {
		return shard.Unknown{}, false
	}
	return a.view.Column(a.view.Archives[at]), true
}

// unfilteredNumbers is [Answer.findNumbers] where no filter changes the numbers.
func (a *Answer) unfilteredNumbers(ctx context.Context) (shard.Column, error) {
	s, all := a.selection, a.view.All()
	job := a.job(s.Kind, a.delta, s.Scope)
	job.Floor, job.Pool = max(0, s.K), a.pool

	bounds, _ := a.storedBounds()
	if a.Archived() {
		if job.Span == all {
			return bounds, nil
		}
		return job.Cut(ctx, bounds, job.Span.Lo > 0, job.Span.Hi < all.Hi)
	}
	if job.Floor == 0 {
		bounds = shard.Unknown{} // they would rule out no edge
	}
	if job.Span == a.span {
		return job.Decompose(ctx, bounds)
	}
	return job.Part(ctx, a.span, bounds)
}

// filteredNumbers decomposes the narrowed network. Its numbers are exact where they reach the floor. Edges whose stored
// numbers are below the floor take no part, and blocks that have no others stay unread.
func (a *Answer) filteredNumbers(ctx context.Context, floor int64) (_ shard.Column, err error) {
	var n *network
	if bounds, found := a.storedBounds(); found && floor > a.selection.Kind.Least() {
		n, err = a.copyLayer(ctx, &layer{numbers: bounds, least: floor, most: math.MaxInt64})
	} else {
		n, err = a.network(ctx)
	}
	if err != nil {
		return nil, err
	}
	job := a.jobOn(n, a.selection.Kind, a.delta)
	job.Floor, job.Pool = floor, a.pool
	numbers, err := job.Decompose(ctx, shard.Unknown{})
	if err != nil {
		return nil, err
	}
	return n.inStore(numbers), nil
}

// innermostFilteredNumbers returns numbers of the narrowed network that are exact where they are highest. It starts
// with a floor near the highest stored number, which leaves few edges, and lowers it until some edge reaches it.
func (a *Answer) innermostFilteredNumbers(ctx context.Context) (shard.Column, error) {
	const shrink = 8 // so that the rounds are few
	bounds, found := a.storedBounds()
	if !found {
		return a.filteredNumbers(ctx, 0)
	}
	ceiling, err := bounds.Bound(a.span)
	if err != nil {
		return nil, err
	}
	for floor := ceiling / 2; floor > 1; floor /= shrink {
		numbers, err := a.filteredNumbers(ctx, floor)
		if err != nil {
			return nil, err
		}
		if highest, err := a.highest(ctx, numbers); err != nil || highest >= floor {
			return numbers, err
		}
	}
	return a.filteredNumbers(ctx, 0)
}

// job returns the decomposition of the network that a scope means, without regard to the filter. For the narrowed
// network, see [Answer.jobOn].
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

// highest returns the highest number of an edge in the interval that passes the filter. It reads only the blocks that
// could hold a higher one than it has seen.
func (a *Answer) highest(ctx context.Context, numbers shard.Column) (best int64, err error) {
	var b batch
	higher := func() int64 { return best + 1 }
	err = a.eachBlock(ctx, numbers, higher, func(block shard.Range) (err error) {
		if a.narrows() {
			err = b.load(a, &layer{numbers: numbers, least: higher(), most: math.MaxInt64}, block)
		} else {
			b.numbers = slab.Resize(b.numbers, block.Len())
			err = numbers.Numbers(block.Lo, b.numbers)
		}
		if len(b.numbers) > 0 {
			best = max(best, slices.Max(b.numbers))
		}
		return err
	})
	return best, err
}

// eachBlock visits the interval's blocks, but not those whose numbers are known to be below least.
func (a *Answer) eachBlock(ctx context.Context, numbers shard.Column, least func() int64, visit func(shard.Range) error) error {
	visitIfReached := func(r shard.Range, visit func(shard.Range) error) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if least() > 0 {
			if bound, err := numbers.Bound(r); err != nil || bound < least() {
				return err
			}
		}
		return visit(r)
	}
	visitBlocks := func(part shard.Range) error {
		return a.view.EachBlock(part, func(block shard.Range) error { return visitIfReached(block, visit) })
	}
	progress := a.progress("reading edges")
	return a.view.EachSegment(a.span, func(_ int, part shard.Range) error {
		progress(int64(part.Lo-a.span.Lo), int64(a.span.Len()))
		return visitIfReached(part, visitBlocks)
	})
}
