package store

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/kdelta-db/kdelta/internal/storage/nodeindex"
	"github.com/kdelta-db/kdelta/internal/storage/segment"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
)

// indexNodes writes node indexes for the draft's segments that have none. It leaves the last segment out, since every
// append rewrites that, and it does nothing while the others are few. So most appends write no index, and a question
// about a node opens only a few segments in vain.
func indexNodes(ctx context.Context, d *snapshot.Draft) error {
	budget := d.DB.Budget()
	workers := min(budget.Workers, 3) // one reads for the others, and cannot keep more of them busy
	affordable := budget.Memory / 2 / int64(workers*nodeindex.BytesPerEnd*d.Sizes.Block)
	most := max(2, min(nodeindex.MaxSlots, d.Sizes.Segment, int(min(affordable, nodeindex.MaxSlots))))

	waiting, indexes := d.Coverage()
	waiting = slices.DeleteFunc(waiting, func(seg int) bool { return seg == len(d.Segments)-1 })
	if len(waiting) < min(8, most/2) {
		return nil
	}
	waiting = withSmallIndexes(waiting, indexes, most)

	v, progress := d.View(), d.DB.Progress("indexing nodes")
	done := 0
	for group := range slices.Chunk(waiting, most) {
		progress(int64(done), int64(len(waiting)))
		// The index only saves time, so damage in an old segment need not stop a change. The segments stay as they were.
		if err := indexSegments(ctx, d, v, group, workers); err != nil && !errors.Is(err, ErrDamaged) {
			return err
		}
		done += len(group)
	}
	return nil
}

// withSmallIndexes adds the segments of the indexes that are at most twice as large as what is waiting, while all fit in
// one index. So the indexes stay few, and a segment is indexed again only a few times.
func withSmallIndexes(waiting []int, indexes []snapshot.Coverage, most int) []int {
	slices.SortStableFunc(indexes, func(a, b snapshot.Coverage) int { return cmp.Compare(len(a.Segments), len(b.Segments)) })
	for _, c := range indexes {
		if len(c.Segments) > 2*len(waiting) || len(waiting)+len(c.Segments) > most {
			break
		}
		waiting = append(waiting, c.Segments...)
	}
	slices.Sort(waiting)
	return waiting
}

// indexSegments writes one index, and makes it that of some segments.
func indexSegments(ctx context.Context, d *snapshot.Draft, v *snapshot.View, segments []int, workers int) (err error) {
	readers := make([]*segment.Reader, len(segments))
	for slot, seg := range segments {
		if readers[slot], err = v.Segment(seg); err != nil {
			return err
		}
	}
	object, err := nodeindex.Write(ctx, d.Writer, readers, d.Sizes.Block, workers)
	if err != nil {
		return err
	}
	for slot, seg := range segments {
		d.Segments[seg].Index, d.Segments[seg].Slot = object, slot
	}
	return nil
}

// dropIndexes leaves the draft's segments without a node index.
func dropIndexes(d *snapshot.Draft) {
	for seg := range d.Segments {
		d.Segments[seg].Index, d.Segments[seg].Slot = 0, 0
	}
}
