package shard

import (
	"slices"
	"sync"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// A Column has one number for each position of a [Series]. It must be safe for concurrent use.
type Column interface {
	// Numbers fills dst with the numbers from position lo on.
	Numbers(lo int, dst []int64) error
	// Bound returns a number that none in the range exceeds, without reading them all.
	Bound(Range) (int64, error)
}

// Unknown is the column that has [peel.Unbounded] everywhere.
type Unknown struct{}

// Numbers implements [Column].
func (Unknown) Numbers(_ int, dst []int64) error {
	slab.Fill(dst, peel.Unbounded)
	return nil
}

// Bound implements [Column].
func (Unknown) Bound(Range) (int64, error) { return peel.Unbounded, nil }

// An Overlay is a column that can be written. It reads as its base until then, and keeps what is written as
// packed pages in a spool.
type Overlay struct {
	base    Column
	span    Range
	pageLen int
	spool   *spool.Spool

	mu    sync.RWMutex
	pages map[int]page
}

type page struct {
	ref spool.Ref
	max int64
}

// pagesOf calls visit for each page that r touches, with the page's whole range and the part that r covers.
func (o *Overlay) pagesOf(r Range, visit func(no int, whole, part Range) error) error {
	for no := r.Lo / o.pageLen; r.Len() > 0 && no*o.pageLen < r.Hi; no++ {
		whole := o.pageRange(no)
		if err := visit(no, whole, r.Within(whole)); err != nil {
			return err
		}
	}
	return nil
}

func (o *Overlay) pageRange(no int) Range {
	return Range{no * o.pageLen, (no + 1) * o.pageLen}.Within(o.span)
}

func (o *Overlay) page(no int) (page, bool) {
	o.mu.RLock()
	defer o.mu.RUnlock()
	p, written := o.pages[no]
	return p, written
}

// Numbers implements [Column].
func (o *Overlay) Numbers(lo int, dst []int64) error {
	return o.pagesOf(Range{lo, lo + len(dst)}, func(no int, whole, part Range) error {
		dst := dst[part.Lo-lo : part.Hi-lo]
		p, written := o.page(no)
		if !written {
			return o.base.Numbers(part.Lo, dst)
		}
		if part == whole {
			return o.unpack(p, dst)
		}
		all := make([]int64, whole.Len())
		err := o.unpack(p, all)
		copy(dst, all[part.Lo-whole.Lo:])
		return err
	})
}

func (o *Overlay) unpack(p page, dst []int64) error {
	data, err := o.spool.Get(p.ref)
	if err != nil {
		return err
	}
	d := codec.NewDecoder(data)
	codec.Unpack(d, dst)
	return d.Err()
}

// Packed returns the numbers of a range that is not empty as [codec.Pack] writes them, and the highest of them. The
// bytes must not be changed. For a range that is one written page, it has both at hand.
func (o *Overlay) Packed(r Range) (packed []byte, highest int64, err error) {
	no := r.Lo / o.pageLen
	if p, written := o.page(no); written && r == o.pageRange(no) {
		packed, err = o.spool.Get(p.ref)
		return packed, p.max, err
	}
	numbers := make([]int64, r.Len())
	if err := o.Numbers(r.Lo, numbers); err != nil {
		return nil, 0, err
	}
	return codec.Pack(nil, numbers), slices.Max(numbers), nil
}

// Bound implements [Column].
func (o *Overlay) Bound(r Range) (int64, error) {
	var bound int64
	err := o.pagesOf(r, func(no int, _, part Range) (err error) {
		p, written := o.page(no)
		if !written {
			p.max, err = o.base.Bound(part)
		}
		bound = max(bound, p.max)
		return err
	})
	return bound, err
}

// Touches reports whether a write may have changed a number in r.
func (o *Overlay) Touches(r Range) bool {
	for no := r.Lo / o.pageLen; no*o.pageLen < r.Hi; no++ {
		if _, written := o.page(no); written {
			return true
		}
	}
	return false
}

// write sets the numbers from position lo on. Concurrent writes must not overlap, but may share a page.
func (o *Overlay) write(lo int, src []int64) error {
	var packed []byte
	return o.pagesOf(Range{lo, lo + len(src)}, func(no int, whole, part Range) error {
		numbers := src[part.Lo-lo : part.Hi-lo]
		if part != whole {
			return o.writePart(no, part.Lo-whole.Lo, numbers)
		}
		packed = codec.Pack(packed[:0], numbers)
		highest := slices.Max(numbers)
		ref, err := o.spool.Put(packed)
		o.mu.Lock()
		defer o.mu.Unlock()
		o.pages[no] = page{ref, highest}
		return err
	})
}

// writePart sets some numbers within a page. It holds the lock throughout, since another write may share the page.
func (o *Overlay) writePart(no, offset int, numbers []int64) (err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	whole := o.pageRange(no)
	all := make([]int64, whole.Len())
	if p, written := o.pages[no]; written {
		err = o.unpack(p, all)
	} else {
		err = o.base.Numbers(whole.Lo, all)
	}
	if err != nil {
		return err
	}
	copy(all[offset:], numbers)
	ref, err := o.spool.Put(codec.Pack(nil, all))
	o.pages[no] = page{ref, slices.Max(all)}
	return err
}
