package shard

import (
	"context"
	"slices"
	"sort"

	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// An OldRange is not empty, and holds only edges that were there before a change, each Shift positions earlier.
type OldRange struct {
	Range
	Shift int
}

// Shifted is a column as it lies after a change. Outside its old ranges, which are in order, nothing is known.
type Shifted struct {
	Old    Column
	Ranges []OldRange
}

// parts calls visit for the part of r in each old range, and returns how many positions those cover.
func (s Shifted) parts(r Range, visit func(part Range, shift int) error) (covered int, err error) {
	first := sort.Search(len(s.Ranges), func(i int) bool { return s.Ranges[i].Hi > r.Lo })
	for _, stretch := range s.Ranges[first:] {
		if stretch.Lo >= r.Hi {
			break
		}
		part := r.Within(stretch.Range)
		if part.Len() == 0 {
			continue
		}
		if err := visit(part, stretch.Shift); err != nil {
			return 0, err
		}
		covered += part.Len()
	}
	return covered, nil
}

// Numbers implements [Column].
func (s Shifted) Numbers(lo int, dst []int64) error {
	slab.Fill(dst, peel.Unbounded)
	_, err := s.parts(Range{lo, lo + len(dst)}, func(part Range, shift int) error {
		return s.Old.Numbers(part.Lo-shift, dst[part.Lo-lo:part.Hi-lo])
	})
	return err
}

// Bound implements [Column].
func (s Shifted) Bound(r Range) (int64, error) {
	var bound int64
	covered, err := s.parts(r, func(part Range, shift int) error {
		b, err := s.Old.Bound(Range{part.Lo - shift, part.Hi - shift})
		bound = max(bound, b)
		return err
	})
	if covered < r.Len() {
		bound = peel.Unbounded
	}
	return bound, err
}

// Append returns the numbers of the span after edges were added outside the old ranges.
//
// New edges only raise numbers, so the old numbers are lower bounds. Peeling a piece with no caps gives upper bounds.
// Where the two agree, the numbers are exact and have not changed. If they agree on a run of edges that no two
// Δ-incident edges can straddle, the new edges cannot affect anything beyond that run. Such a run is a barrier:
//
//	time  ------------------------------------------------------------------>
//	      [ keep their numbers  [ barrier ]][ decomposed again  + new edges ]
//	                             <-- Δ -->
//
// So each old range shrinks to the barriers nearest its ends, and what lies between the ranges is decomposed again.
func (j *Job) Append(ctx context.Context, was Shifted) (*Overlay, error) {
	exact := Shifted{Old: was.Old}
	for _, stretch := range was.Ranges {
		var unaffected Range
		err := j.withWorker(func(w *worker) (err error) {
			unaffected, err = w.unaffected(ctx, stretch.Range, was)
			return err
		})
		if err != nil {
			return nil, err
		}
		if unaffected.Len() > 0 {
			exact.Ranges = append(exact.Ranges, OldRange{unaffected, stretch.Shift})
		}
	}

	numbers, lo := j.overlay(exact), j.Span.Lo
	for _, stretch := range exact.Ranges {
		if err := j.decompose(ctx, Range{lo, stretch.Lo}, numbers); err != nil {
			return nil, err
		}
		lo = stretch.Hi
	}
	if err := j.decompose(ctx, Range{lo, j.Span.Hi}, numbers); err != nil {
		return nil, err
	}
	return numbers, nil
}

// unaffected returns the part of an old range whose numbers the new edges cannot have changed. It may be empty.
func (w *worker) unaffected(ctx context.Context, old Range, was Shifted) (Range, error) {
	if old.Lo > w.Span.Lo {
		barriers, err := w.findBarriers(ctx, old, was, func(n int) Range { return Range{old.Lo, old.Lo + n} })
		if err != nil || barriers.Len() == 0 {
			return Range{}, err
		}
		old.Lo = barriers.Lo
	}
	if old.Hi < w.Span.Hi {
		barriers, err := w.findBarriers(ctx, old, was, func(n int) Range { return Range{old.Hi - n, old.Hi} })
		if err != nil || barriers.Len() == 0 {
			return Range{}, err
		}
		old.Hi = barriers.Hi
	}
	return old, nil
}

// findBarriers peels ever longer pieces at one end of an old range, until one holds a barrier. End returns the n
// positions at that end. The result reaches from the piece's first barrier to its last. It is empty if the range has
// none, or if the pieces outgrow the budget.
func (w *worker) findBarriers(ctx context.Context, old Range, was Shifted, end func(n int) Range) (Range, error) {
	for length := 1; ; {
		piece, err := w.widen(end(length).Within(old), w.Delta.Mul(6))
		if err != nil {
			return Range{}, err
		}
		piece = piece.Within(old)
		if all, err := w.widen(piece, w.Delta); err != nil || all.Len() > w.share() {
			return Range{}, err
		}
		window, err := w.load(ctx, piece, Unknown{})
		if err != nil {
			return Range{}, err
		}
		if err := w.kernel.Peel(ctx, window); err != nil {
			return Range{}, err
		}
		w.before = slices.Grow(w.before[:0], piece.Len())[:piece.Len()]
		if err := was.Numbers(piece.Lo, w.before); err != nil {
			return Range{}, err
		}
		found := barriersIn(window, w.before)
		if found.Len() > 0 || piece == old {
			return Range{piece.Lo + found.Lo, piece.Lo + found.Hi}, nil
		}
		length = piece.Len()*3/2 + 1
	}
}

// barriersIn returns the part of a window's body from its first barrier to its last. A barrier is a run of edges that
// have their old numbers, such that the edges before and after it are more than Δ apart.
func barriersIn(w peel.Window, old []int64) Range {
	var found Range
	for lo := w.Lo; lo < w.Hi; {
		hi := lo
		for hi < w.Hi && w.Numbers[hi] == old[hi-w.Lo] {
			hi++
		}
		// The window holds every edge within Δ of the body, so no edge before or after it is near the run.
		separates := lo == 0 || hi == len(w.Edges) || w.Edges[hi].T.Since(w.Edges[lo-1].T) > w.Delta
		if hi > lo && separates {
			if found.Len() == 0 {
				found.Lo = lo - w.Lo
			}
			found.Hi = hi - w.Lo
		}
		lo = hi + 1
	}
	return found
}
