package shard

import (
	"context"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// A Job is one decomposition of one network.
type Job struct {
	Series Series
	// Span is the network: positions outside it do not exist.
	Span  Range
	Model peel.Model
	Delta index.Delta
	// Floor is the lowest number of interest. Lower ones come out as some number below it.
	Floor  int64
	Budget Budget
	// Spool holds the results.
	Spool *spool.Spool
	// Crew, which may be nil, lends it the memory of earlier work.
	Crew *Crew
	// Progress, which may be nil, hears how many edges are done. Calls do not overlap.
	Progress func(done, total int64)
}

func (j *Job) overlay(base Column) *Overlay {
	return &Overlay{base: base, span: j.Span, pageLen: j.Budget.pageLen(), spool: j.Spool, pages: map[int]page{}}
}

// widen returns the edges within reach of those in r. For an empty r it returns the edges within reach of one on
// the other side of that seam.
func (j *Job) widen(r Range, reach index.Delta) (Range, error) {
	in := index.Always()
	if r.Lo < j.Span.Hi {
		first, err := j.Series.Time(r.Lo)
		if err != nil {
			return r, err
		}
		in.From = first.Minus(reach)
	}
	if r.Hi > j.Span.Lo {
		last, err := j.Series.Time(r.Hi - 1)
		if err != nil {
			return r, err
		}
		in.To = last.Plus(reach)
	}
	if in.From > in.To {
		return r, nil
	}
	wide, err := j.Series.Find(in)
	return Range{min(wide.Lo, r.Lo), max(wide.Hi, r.Hi)}.Within(j.Span), err
}

// A worker has the memory for one window.
type worker struct {
	*Job
	kernel peel.Kernel
	window peel.Window
	before []int64
}

func (j *Job) worker() *worker {
	return &worker{Job: j, kernel: j.Model.New(), window: peel.Window{Delta: j.Delta, Floor: j.Floor}}
}

// load reads a body and its halo, with their numbers in a column.
func (w *worker) load(ctx context.Context, body Range, from Column) (peel.Window, error) {
	const piece = 1 << 20 // read between two looks at the context
	all, err := w.widen(body, w.Delta)
	if err != nil {
		return peel.Window{}, err
	}
	if all.Len() > peel.MaxEdges {
		return peel.Window{}, errTooMany(all.Len())
	}
	w.window.Resize(all.Len())
	w.window.Lo, w.window.Hi = body.Lo-all.Lo, body.Hi-all.Lo
	for lo := 0; lo < all.Len() && err == nil; lo += piece {
		hi := min(lo+piece, all.Len())
		if err = ctx.Err(); err == nil {
			err = w.Series.Edges(all.Lo+lo, w.window.Edges[lo:hi])
		}
		if err == nil {
			err = from.Numbers(all.Lo+lo, w.window.Numbers[lo:hi])
		}
	}
	return w.window, err
}

// settle peels a range against the current numbers, stores the results, and returns the part in which they fell.
// Those in fresh, a part of the range or else its empty end, count as fallen without being compared.
func (w *worker) settle(ctx context.Context, body, fresh Range, numbers *Overlay) (Range, error) {
	window, err := w.load(ctx, body, numbers)
	if err != nil {
		return Range{}, err
	}
	after := window.Numbers[window.Lo:window.Hi]
	w.before = append(append(w.before[:0], after[:fresh.Lo-body.Lo]...), after[fresh.Hi-body.Lo:]...)
	if err := w.kernel.Peel(ctx, window); err != nil {
		return Range{}, err
	}
	lo, hi := 0, len(after)
	for body.Lo+lo < fresh.Lo && after[lo] >= w.before[lo] {
		lo++
	}
	for lo < hi && (fresh.Len() == 0 || body.Lo+hi > fresh.Hi) && after[hi-1] >= w.before[hi-1-fresh.Len()] {
		hi--
	}
	return Range{body.Lo + lo, body.Lo + hi}, numbers.write(body.Lo+lo, after[lo:hi])
}
