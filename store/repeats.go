package store

import (
	"hash/maphash"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/storage/rows"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
)

// repeats finds the duplicates among rows that come in time order. It holds only the pairs of one time.
type repeats struct {
	stored  *snapshot.View
	span    index.Interval
	columns []int // the kept columns in which a difference counts
	budget  shard.Budget
	seed    maphash.Seed

	now  index.Time
	few  []sighting        // the first pairs of that time
	many intmap.Map[trait] // all pairs of that time, once they do not fit in few

	block   rows.Rows // some stored edges
	blockAt int       // the position of the first of them
	used    int       // how many of them have been seen

	differing, reversed int
}

// A sighting is a pair of nodes and the trait of its first edge.
type sighting struct {
	pair  uint64
	first trait
}

// A trait is what tells two edges with one pair and one time apart: the lowest bit is the direction, and the others
// are a fingerprint of the kept values.
type trait uint64

const directionBit trait = 1

func newRepeats(stored *snapshot.View, columns []int, budget shard.Budget) *repeats {
	return &repeats{
		stored: stored, span: stored.Span(), columns: columns, budget: budget,
		seed: maphash.MakeSeed(), few: make([]sighting, 0, 12),
	}
}

// drop removes the rows that repeat a stored edge or an earlier row.
func (r *repeats) drop(piece *rows.Rows) error {
	const bytesPerPair = 96
	n := 0
	for i, e := range piece.Edges {
		if e.T != r.now || len(r.few) == 0 {
			if err := r.moveTo(e.T); err != nil {
				return err
			}
		}
		if r.isRepeat(piece, i) {
			continue
		}
		if n < i {
			piece.Move(n, i)
		}
		n++
	}
	piece.Resize(n)
	return r.budget.Fit("finding the duplicates among the edges of a single time", int64(r.many.Len())*bytesPerPair)
}

// isRepeat notes a row of the present time, and counts it if its pair has been seen.
func (r *repeats) isRepeat(piece *rows.Rows, i int) bool {
	own := r.traitOf(piece, i)
	first, seen := r.see(piece.Edges[i], own)
	if !seen {
		return false
	}
	if (own^first)&directionBit != 0 {
		r.reversed++
	}
	if (own^first)&^directionBit != 0 {
		r.differing++
	}
	return true
}

func (r *repeats) traitOf(table *rows.Rows, i int) trait {
	var sum uint64
	for _, c := range r.columns {
		sum *= 31
		if c < len(table.Kept) && table.Kept[c][i] != "" {
			sum += maphash.String(r.seed, table.Kept[c][i])
		}
	}
	var direction trait
	if e := table.Edges[i]; e.U > e.V {
		direction = directionBit
	}
	return trait(sum)&^directionBit | direction
}

// see notes an edge of the present time, unless its pair has been seen. Then it returns the first edge's trait.
func (r *repeats) see(e index.Edge, own trait) (first trait, seen bool) {
	pair := intmap.Pair(e.U, e.V)
	if r.stored.Directed {
		pair = uint64(e.U)<<32 | uint64(e.V)
	}
	if r.many.Len() == 0 {
		for _, s := range r.few {
			if s.pair == pair {
				return s.first, true
			}
		}
		if len(r.few) < cap(r.few) {
			r.few = append(r.few, sighting{pair, own})
			return 0, false
		}
		for _, s := range r.few {
			moved, _ := r.many.At(s.pair)
			*moved = s.first
		}
	}
	known, seen := r.many.At(pair)
	if !seen {
		*known = own
	}
	return *known, seen
}

// moveTo begins a later time, having seen the stored edges of that time.
func (r *repeats) moveTo(t index.Time) error {
	r.now = t
	r.few = r.few[:0]
	if r.many.Len() > 0 {
		r.many.Clear()
	}
	if !r.span.Contains(t) {
		return nil
	}
	if n := r.block.Len(); n == 0 || r.block.Edges[n-1].T < t {
		found, err := r.stored.Find(index.Interval{From: t, To: index.MaxTime})
		if err != nil {
			return err
		}
		if err := r.load(found.Lo); err != nil {
			return err
		}
	}
	return r.seeStored()
}

// seeStored passes the stored edges up to the present time, and notes those of that time.
func (r *repeats) seeStored() error {
	for r.block.Len() > 0 {
		for ; r.used < r.block.Len(); r.used++ {
			e := r.block.Edges[r.used]
			if e.T > r.now {
				return nil
			}
			if e.T == r.now {
				r.see(e, r.traitOf(&r.block, r.used))
			}
		}
		if err := r.load(r.blockAt + r.used); err != nil {
			return err
		}
	}
	return nil
}

// load reads a few stored edges from a position on, or none at the end of the store.
func (r *repeats) load(position int) error {
	const ahead = 512
	r.blockAt, r.used = position, 0
	return r.stored.Rows(shard.Range{Lo: position, Hi: position + ahead}.Within(r.stored.All()), &r.block)
}
