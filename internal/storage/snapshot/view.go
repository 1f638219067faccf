package snapshot

import (
	"errors"
	"fmt"
	"sort"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/memo"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/dict"
	"github.com/kdelta-db/kdelta/internal/storage/nodeindex"
	"github.com/kdelta-db/kdelta/internal/storage/rows"
	"github.com/kdelta-db/kdelta/internal/storage/segment"
)

// A View reads the store as one manifest has it. It names edges by their position in time order, and is a
// [shard.Series]. It is safe for concurrent use.
type View struct {
	Manifest
	Dictionary *dict.Dictionary

	from   boltfile.Reader
	starts []int // the position of each segment, and then the number of edges

	segments memo.Cache[int, *segment.Reader]
	parts    memo.Cache[boltfile.Object, *segment.Numbers]
	indexes  memo.Cache[boltfile.Object, *nodeindex.Reader]
	// The blocks of which only a part was wanted, since the rest tends to be wanted next.
	edges   memo.Cache[blockID, []index.Edge]
	kept    memo.Cache[blockID, []string]
	numbers memo.Cache[blockID, []int64]
}

type blockID struct {
	object     boltfile.Object
	column, no int
}

// newView returns a view whose caches take a share of a memory budget: a quarter for ids, and at most an eighth
// for all others.
func newView(from boltfile.Reader, m Manifest, memory int64) *View {
	v := &View{Manifest: m, Dictionary: dict.Open(from, m.Runs, memory/4), from: from, starts: make([]int, len(m.Segments)+1)}
	for i, s := range m.Segments {
		v.starts[i+1] = v.starts[i] + s.Len
	}
	each := int(min(memory/128, 2<<20)) // a cache holds up to twice its size
	v.segments.Size, v.segments.Cost = each, (*segment.Reader).Size
	v.parts.Size, v.parts.Cost = each, (*segment.Numbers).Size
	v.indexes.Size, v.indexes.Cost = each, (*nodeindex.Reader).Size
	v.edges.Size, v.edges.Cost = each, func(edges []index.Edge) int { return entryBytes + 16*len(edges) }
	v.numbers.Size, v.numbers.Cost = each/2, func(numbers []int64) int { return entryBytes + 8*len(numbers) }
	v.kept.Size, v.kept.Cost = 2*each, textBytes
	return v
}

// entryBytes is about what a cache needs to find a value.
const entryBytes = 64

// textBytes returns the most memory that some texts take. Equal ones may share theirs.
func textBytes(texts []string) int {
	bytes := entryBytes + 16*len(texts)
	for _, text := range texts {
		bytes += len(text)
	}
	return bytes
}

// All returns the positions of all edges.
func (v *View) All() shard.Range { return shard.Range{Hi: v.starts[len(v.Segments)]} }

// Range returns the positions of a segment's edges.
func (v *View) Range(seg int) shard.Range { return shard.Range{Lo: v.starts[seg], Hi: v.starts[seg+1]} }

// SegmentAt returns the segment that holds a position.
func (v *View) SegmentAt(i int) int { return sort.SearchInts(v.starts, i+1) - 1 }

// Segment opens a segment.
func (v *View) Segment(seg int) (*segment.Reader, error) {
	r, err := v.segments.Get(seg, func() (*segment.Reader, error) {
		s := v.Segments[seg]
		return segment.Open(v.from, s.Object, s.Len, Scale(v.Decimals-s.Decimals))
	})
	return r, v.blame(seg, err)
}

// blame adds to a report of damage which times it affects.
func (v *View) blame(seg int, err error) error {
	if !errors.Is(err, boltfile.ErrDamaged) {
		return err
	}
	clock, s := v.Clock(), v.Segments[seg]
	return fmt.Errorf("%w, among the edges from %s to %s", err, clock.HumanTime(s.Start), clock.HumanTime(s.End))
}

// EachSegment calls visit for the part of r in each segment.
func (v *View) EachSegment(r shard.Range, visit func(seg int, part shard.Range) error) error {
	for seg := v.SegmentAt(r.Lo); r.Len() > 0 && v.starts[seg] < r.Hi; seg++ {
		if err := visit(seg, r.Within(v.Range(seg))); err != nil {
			return err
		}
	}
	return nil
}

// EachBlock calls visit for the part of r in each edge block.
func (v *View) EachBlock(r shard.Range, visit func(part shard.Range) error) error {
	return v.EachSegment(r, func(seg int, part shard.Range) error {
		reader, err := v.Segment(seg)
		if err != nil {
			return err
		}
		for lo := part.Lo; lo < part.Hi; {
			_, blockEnd := reader.Block((lo - v.starts[seg]) / reader.BlockLen)
			hi := min(part.Hi, v.starts[seg]+blockEnd)
			if err := visit(shard.Range{Lo: lo, Hi: hi}); err != nil {
				return err
			}
			lo = hi
		}
		return nil
	})
}

// blocks is one list of values in a segment's object or in a part's.
type blocks[T any] struct {
	segment.Shape
	id    blockID
	cache *memo.Cache[blockID, []T]
	read  func(no int, dst []T) error
}

// whole returns a block, which must not be changed.
func (b blocks[T]) whole(no int) ([]T, error) {
	b.id.no = no
	return b.cache.Get(b.id, func() ([]T, error) {
		lo, hi := b.Block(no)
		values := make([]T, hi-lo)
		return values, b.read(no, values)
	})
}

// fill reads the values from a position within the segment on.
func (b blocks[T]) fill(at int, dst []T) error {
	for no := at / b.BlockLen; len(dst) > 0; no++ {
		lo, hi := b.Block(no)
		n := min(hi-at, len(dst))
		if n == hi-lo {
			if err := b.read(no, dst[:n]); err != nil {
				return err
			}
		} else {
			values, err := b.whole(no)
			if err != nil {
				return err
			}
			copy(dst, values[at-lo:])
		}
		at, dst = hi, dst[n:]
	}
	return nil
}

func (v *View) edgeBlocks(seg int, r *segment.Reader) blocks[index.Edge] {
	return blocks[index.Edge]{r.Shape, blockID{object: v.Segments[seg].Object}, &v.edges, r.Edges}
}

// Edges implements [shard.Series].
func (v *View) Edges(lo int, dst []index.Edge) error {
	return v.EachSegment(shard.Range{Lo: lo, Hi: lo + len(dst)}, func(seg int, part shard.Range) error {
		r, err := v.Segment(seg)
		if err != nil {
			return err
		}
		return v.blame(seg, v.edgeBlocks(seg, r).fill(part.Lo-v.starts[seg], dst[part.Lo-lo:part.Hi-lo]))
	})
}

// Kept fills dst with the values of a kept column from position lo on.
func (v *View) Kept(column, lo int, dst []string) error {
	return v.EachSegment(shard.Range{Lo: lo, Hi: lo + len(dst)}, func(seg int, part shard.Range) error {
		r, err := v.Segment(seg)
		if err != nil {
			return err
		}
		read := func(no int, dst []string) error { return r.Kept(column, no, dst) }
		b := blocks[string]{r.Shape, blockID{object: v.Segments[seg].Object, column: column}, &v.kept, read}
		return v.blame(seg, b.fill(part.Lo-v.starts[seg], dst[part.Lo-lo:part.Hi-lo]))
	})
}

// Rows replaces the contents of dst with the edges of a range and all their kept columns.
func (v *View) Rows(r shard.Range, dst *rows.Rows) error {
	dst.Widen(len(v.Columns))
	dst.Resize(r.Len())
	err := v.Edges(r.Lo, dst.Edges)
	for c := 0; c < len(v.Columns) && err == nil; c++ {
		err = v.Kept(c, r.Lo, dst.Kept[c])
	}
	return err
}

// Time implements [shard.Series].
func (v *View) Time(i int) (index.Time, error) {
	switch seg := v.SegmentAt(i); i {
	case v.starts[seg]:
		return v.Segments[seg].Start, nil
	case v.starts[seg+1] - 1:
		return v.Segments[seg].End, nil
	}
	var one [1]index.Edge
	err := v.Edges(i, one[:])
	return one[0].T, err
}

// Find implements [shard.Series].
func (v *View) Find(in index.Interval) (r shard.Range, err error) {
	r.Lo, err = v.seek(in.From)
	if err != nil || in.From > in.To {
		return shard.Range{Lo: r.Lo, Hi: r.Lo}, err
	}
	r.Hi = v.All().Hi
	if in.To < index.MaxTime {
		r.Hi, err = v.seek(in.To + 1)
	}
	return r, err
}

// seek returns the position of the first edge that is not earlier than t.
func (v *View) seek(t index.Time) (int, error) {
	seg := sort.Search(len(v.Segments), func(seg int) bool { return v.Segments[seg].End >= t })
	if seg == len(v.Segments) || v.Segments[seg].Start >= t {
		return v.starts[seg], nil
	}
	r, err := v.Segment(seg)
	if err != nil {
		return 0, err
	}
	no := r.LastBlockBefore(t)
	edges, err := v.edgeBlocks(seg, r).whole(no)
	at := sort.Search(len(edges), func(i int) bool { return edges[i].T >= t })
	return v.starts[seg] + no*r.BlockLen + at, v.blame(seg, err)
}

// Incident returns, in order, the positions of a node's edges in one segment and one interval, and perhaps of some
// just outside the interval.
func (v *View) Incident(seg int, node index.Node, in index.Interval) ([]int, error) {
	r, err := v.Segment(seg)
	if err != nil {
		return nil, err
	}
	found, err := r.Incident(node, in)
	for i := range found {
		found[i] += v.starts[seg]
	}
	return found, v.blame(seg, err)
}
