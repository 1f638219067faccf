package snapshot

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/segment"
)

// Column returns the numbers of one of the view's archives.
func (v *View) Column(a Archive) shard.Column { return column{v, a} }

type column struct {
	view    *View
	archive Archive
}

// each calls visit with each part that r touches, and with the positions of r within that part.
func (c column) each(r shard.Range, visit func(seg int, within shard.Range) error) error {
	err := c.view.EachSegment(r, func(seg int, part shard.Range) error {
		start := c.view.starts[seg]
		return visit(seg, shard.Range{Lo: part.Lo - start, Hi: part.Hi - start})
	})
	if errors.Is(err, boltfile.ErrDamaged) {
		return fmt.Errorf("%w, in %s, which can be dropped and decomposed again", err, c.view.Name(c.archive))
	}
	return err
}

func (c column) open(seg int) (*segment.Numbers, error) {
	o := c.archive.Parts[seg].Object
	return c.view.parts.Get(o, func() (*segment.Numbers, error) {
		return segment.OpenNumbers(c.view.from, o, c.view.Segments[seg].Len)
	})
}

func (c column) Numbers(lo int, dst []int64) error {
	return c.each(shard.Range{Lo: lo, Hi: lo + len(dst)}, func(seg int, within shard.Range) error {
		r, err := c.open(seg)
		if err != nil {
			return err
		}
		into := dst[:within.Len()]
		dst = dst[len(into):]
		b := blocks[int64]{r.Shape, blockID{object: c.archive.Parts[seg].Object}, &c.view.numbers, r.Read}
		return b.fill(within.Lo, into)
	})
}

func (c column) Bound(r shard.Range) (bound int64, err error) {
	err = c.each(r, func(seg int, within shard.Range) error {
		if highest := c.archive.Parts[seg].Max; highest <= bound || within.Len() == c.view.Segments[seg].Len {
			bound = max(bound, highest)
			return nil
		}
		part, err := c.open(seg)
		if err != nil {
			return err
		}
		first, last := within.Lo/part.BlockLen, (within.Hi-1)/part.BlockLen
		bound = max(bound, slices.Max(part.Maxima[first:last+1]))
		return nil
	})
	return bound, err
}
