package onset

import (
	"context"
	"errors"
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// trusses finds the onsets of one truss with sweeps over its triangles.
//
// At a large Δ a dense network has far too many triangles to list, but by then most of its edges have an onset. So the
// solver climbs through ranges of Δ, and in each it lists only the triangles of the edges that have none yet. A range
// is as wide as the triangles allow.
type trusses struct {
	lister
	sweep  sweep
	memory int64
	// few is how many triangles a range may have beside four for each edge.
	few int
}

func newTrusses(_ int, memory int64) solver { return &trusses{memory: memory, few: 1 << 18} }

func (t *trusses) solve(ctx context.Context, w peel.Window, k int) error {
	t.prepare(w)
	most := int(min(t.memory/bytesPerTriangle, math.MaxInt32))
	// Every onset below lo is known, and the next sweep begins at hi.
	for lo, hi := index.Delta(0), w.Delta; lo <= w.Delta; {
		limit := most
		if hi > lo {
			limit = min(most, 4*len(t.links)+t.few)
		}
		err := t.list(ctx, hi, limit)
		switch {
		case errors.Is(err, errManyTriangles) && hi > lo:
			hi = between(lo, hi)
			continue
		case errors.Is(err, errManyTriangles):
			return option.Errorf("%w: more than %d triangles count at once; raise {memory}", shard.ErrMemory, most)
		case err != nil:
			return err
		}
		if err := t.sweepOpen(ctx, int32(k)); err != nil {
			return err
		}
		lo, hi = hi+1, min((hi+1).Mul(3), w.Delta)
	}
	for i, link := range t.links {
		if inBody(w.Lo, w.Hi, link.at) {
			w.Numbers[link.at] = gradeOf(t.onsets[i], w.Delta)
		}
	}
	return nil
}

// sweepOpen gives an onset to the open links that the listed triangles hold in the truss.
func (t *trusses) sweepOpen(ctx context.Context, k int32) error {
	s := &t.sweep
	s.numbers, s.least = slab.Resize(s.numbers, len(t.links)), k
	for link, onset := range t.onsets {
		s.numbers[link] = fixed
		if onset == Never {
			s.numbers[link] = k
		}
	}
	s.fell = func(link, _ int32, delta index.Delta) { t.onsets[link] = delta }
	return s.run(ctx, t.triangles, nil)
}

// between returns a Δ from lo up to, but not including, hi. It halves the range on a logarithmic scale.
func between(lo, hi index.Delta) index.Delta {
	middle := index.Delta(math.Sqrt(float64(lo+1) * float64(hi)))
	if middle <= lo || middle >= hi {
		return lo + (hi-lo)/2
	}
	return middle
}
