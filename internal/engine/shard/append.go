package shard

import (
	"context"
	"sort"

	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// A Kept range is not empty, and holds only edges that were there before a change, each Shift positions earlier.
type Kept struct {
	Range
	Shift int
}

// Shifted is a column as it lies after a change. Outside its kept ranges, which are in order, nothing is known.
type Shifted struct {
	Old  Column
	Kept []Kept
}

// parts calls visit for the part of r in each kept range, and returns how many positions those cover.
func (s Shifted) parts(r Range, visit func(part Range, shift int) error) (covered int, err error) {
	first := sort.Search(len(s.Kept), func(i int) bool { return s.Kept[i].Hi > r.Lo })
	for _, k := range s.Kept[first:] {
		if k.Lo >= r.Hi || err != nil {
			break
		}
		if part := r.Within(k.Range); part.Len() > 0 {
			covered, err = covered+part.Len(), visit(part, k.Shift)
		}
	}
	return covered, err
}

// Numbers implements [Column].
func (s Shifted) Numbers(lo int, dst []int64) error {
	for i := range dst {
		dst[i] = peel.Unbounded
	}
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

// Append returns the numbers of the span after edges were added outside the kept ranges.
//
// New edges only raise numbers, so the old ones are lower bounds, and a peel with infinite caps gives upper bounds.
// Where the two agree on a band that no Δ-incidence crosses, the band is exact and shields what lies behind it.
// Each kept range shrinks to its outermost bands, and what lies between kept ranges is decomposed anew.
func (j *Job) Append(ctx context.Context, was Shifted) (*Overlay, error) {
	exact := Shifted{Old: was.Old}
	for _, k := range was.Kept {
		inner := k.Range
		err := j.employ(func(w *worker) (err error) {
			if k.Lo > j.Span.Lo {
				inner.Lo, err = w.band(ctx, k.Range, was, false)
			}
			if err == nil && inner.Len() > 0 && k.Hi < j.Span.Hi {
				inner.Hi, err = w.band(ctx, inner, was, true)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		if inner.Len() > 0 {
			exact.Kept = append(exact.Kept, Kept{inner, k.Shift})
		}
	}

	numbers, lo := j.overlay(exact), j.Span.Lo
	for _, k := range append(exact.Kept[:len(exact.Kept):len(exact.Kept)], Kept{Range: Range{j.Span.Hi, j.Span.Hi}}) {
		if err := j.decompose(ctx, Range{lo, k.Lo}, numbers); err != nil {
			return nil, err
		}
		lo = k.Hi
	}
	return numbers, nil
}

// band searches r for a band from its start, or from its end, and returns the band's side that faces there. If
// it finds none, it returns r's other end.
func (w *worker) band(ctx context.Context, r Range, was Shifted, fromEnd bool) (int, error) {
	none := r.Hi
	if fromEnd {
		none = r.Lo
	}
	for length := 1; ; {
		side := Range{r.Lo, r.Lo + length}
		if fromEnd {
			side = Range{r.Hi - length, r.Hi}
		}
		body, err := w.widen(side.Within(r), w.Delta.Mul(6))
		if err != nil {
			return 0, err
		}
		body = body.Within(r)
		if all, err := w.widen(body, w.Delta); err != nil || all.Len() > w.share() {
			return none, err
		}
		window, err := w.load(ctx, body, Unknown{})
		if err == nil {
			err = w.kernel.Peel(ctx, window)
		}
		if err == nil {
			w.before = append(w.before[:0], window.Numbers[window.Lo:window.Hi]...)
			err = was.Numbers(body.Lo, w.before)
		}
		if err != nil {
			return 0, err
		}
		switch bands := agreement(window, w.before); {
		case bands.Len() > 0 && fromEnd:
			return body.Lo + bands.Hi, nil
		case bands.Len() > 0:
			return body.Lo + bands.Lo, nil
		case body == r:
			return none, nil
		}
		length = body.Len()*3/2 + 1
	}
}

// agreement returns the part of a window's body from its first band to its last. A band is a run of edges that
// have their old numbers, such that the edges before and after it are more than Δ apart.
func agreement(w peel.Window, old []int64) Range {
	var bands Range
	for lo := w.Lo; lo < w.Hi; lo++ {
		hi := lo
		for hi < w.Hi && w.Numbers[hi] == old[hi-w.Lo] {
			hi++
		}
		// The window holds every edge within Δ of the body, so no edge before or after it is near the run.
		if hi > lo && (lo == 0 || hi == len(w.Edges) || w.Edges[hi].T.Since(w.Edges[lo-1].T) > w.Delta) {
			if bands.Len() == 0 {
				bands.Lo = lo - w.Lo
			}
			bands.Hi = hi - w.Lo
		}
		lo = hi
	}
	return bands
}
