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
	few  []sighting         // the first pairs of that time
	many intmap.Map[uint64] // the others

	block     rows.Rows // stored edges, from the position next on
	next, at  int       // at is the place in block
	differing int
}

// A sighting is a pair of nodes, and a fingerprint of the kept values of its first edge.
type sighting struct{ pair, values uint64 }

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
		values := r.fingerprint(piece, i)
		if first, seen := r.see(e, values); seen {
			if first != values {
				r.differing++
			}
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

func (r *repeats) fingerprint(of *rows.Rows, i int) (sum uint64) {
	for _, c := range r.columns {
		if sum *= 31; c < len(of.Kept) && of.Kept[c][i] != "" {
			sum += maphash.String(r.seed, of.Kept[c][i])
		}
	}
	return sum
}

// see notes an edge of the present time, unless its pair has been seen. Then it returns the earlier fingerprint.
func (r *repeats) see(e index.Edge, values uint64) (first uint64, seen bool) {
	pair := intmap.Pair(e.U, e.V)
	for _, s := range r.few {
		if s.pair == pair {
			return s.values, true
		}
	}
	if len(r.few) < cap(r.few) {
		r.few = append(r.few, sighting{pair, values})
		return 0, false
	}
	known, seen := r.many.At(pair)
	if !seen {
		*known = values
	}
	return *known, seen
}

// moveTo begins a later time, having seen the stored edges of that time.
func (r *repeats) moveTo(t index.Time) error {
	if r.now, r.few = t, r.few[:0]; r.many.Len() > 0 {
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
		r.next, r.at = found.Lo, 0
		r.block.Resize(0)
	}
	for ; ; r.at++ {
		if r.at == r.block.Len() {
			const ahead = 512
			r.next, r.at = r.next+r.at, 0
			err := r.stored.Rows(shard.Range{Lo: r.next, Hi: r.next + ahead}.Within(r.stored.All()), &r.block)
			if err != nil || r.block.Len() == 0 {
				return err
			}
		}
		if e := r.block.Edges[r.at]; e.T > t {
			return nil
		} else if e.T == t {
			r.see(e, r.fingerprint(&r.block, r.at))
		}
	}
}
