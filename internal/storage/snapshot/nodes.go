package snapshot

import (
	"context"
	"errors"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/nodeindex"
)

// SegmentsWith returns, in order, the segments from first to last that may hold an edge of one of some nodes. Those are
// the ones that a node index names, and the ones that no sound index covers.
func (v *View) SegmentsWith(ctx context.Context, nodes []index.Node, first, last int) ([]int, error) {
	if first == last { // asking the segment is as quick as asking its index
		return []int{first}, nil
	}
	var segments []int
	answers := map[boltfile.Object]*nodeindex.Slots{0: nil} // nil stands for every slot
	for seg := first; seg <= last; seg++ {
		s := &v.Segments[seg]
		slots, asked := answers[s.Index]
		if !asked {
			var err error
			slots, err = v.slotsWith(ctx, s.Index, nodes)
			if err != nil && !errors.Is(err, boltfile.ErrDamaged) {
				return nil, err
			}
			answers[s.Index] = slots
		}
		if slots == nil || slots[s.Slot] {
			segments = append(segments, seg)
		}
	}
	return segments, nil
}

// slotsWith returns the slots in which one index has any of some nodes, or nil and an error.
func (v *View) slotsWith(ctx context.Context, o boltfile.Object, nodes []index.Node) (*nodeindex.Slots, error) {
	r, err := v.indexes.Get(o, func() (*nodeindex.Reader, error) { return nodeindex.Open(v.from, o) })
	if err != nil {
		return nil, err
	}
	slots := new(nodeindex.Slots)
	for _, node := range nodes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := r.Find(node, slots); err != nil {
			return nil, err
		}
	}
	return slots, nil
}

// A Coverage is a node index and the segments that it covers, in order.
type Coverage struct {
	Index    boltfile.Object
	Segments []int
}

// Coverage returns the segments that no node index covers, and each index with its segments.
func (m *Manifest) Coverage() (uncovered []int, indexes []Coverage) {
	places := map[boltfile.Object]int{}
	for seg, s := range m.Segments {
		if s.Index == 0 {
			uncovered = append(uncovered, seg)
			continue
		}
		at, known := places[s.Index]
		if !known {
			at = len(indexes)
			places[s.Index] = at
			indexes = append(indexes, Coverage{Index: s.Index})
		}
		indexes[at].Segments = append(indexes[at].Segments, seg)
	}
	return uncovered, indexes
}

// CheckIndex reads a node index and compares it with its segments. It passes over a segment that cannot be read, since
// that is no fault of the index.
func (v *View) CheckIndex(ctx context.Context, c Coverage) error {
	r, err := nodeindex.Open(v.from, c.Index)
	if err != nil {
		return err
	}
	digest, err := r.Digest(ctx)
	if err != nil {
		return err
	}
	for _, seg := range c.Segments {
		if err := ctx.Err(); err != nil {
			return err
		}
		reader, err := v.Segment(seg)
		matches := false
		if err == nil {
			matches, err = digest.Matches(v.Segments[seg].Slot, reader)
		}
		switch {
		case errors.Is(err, boltfile.ErrDamaged):
		case err != nil:
			return err
		case !matches:
			return boltfile.Damaged("the node index does not match the edges")
		}
	}
	return nil
}
