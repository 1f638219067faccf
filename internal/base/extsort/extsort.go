// Package extsort sorts more items than fit in memory. It sorts a chunk at a time into runs in a spool, and merges
// the runs.
package extsort

import (
	"container/heap"
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/base/spool"
)

// A Format says how to order items, and how to store them.
type Format[T any] struct {
	Compare func(a, b T) int
	// Bytes is the memory that an item takes.
	Bytes  func(T) int64
	Encode func(dst []byte, item T) []byte
	Decode func(*codec.Decoder) T
}

// A merge reads at most fanIn runs of one level side by side, and holds a block of each.
const (
	fanIn      = 64
	blockBytes = 16 << 10
)

// A Sorter collects items. Those that compare as equal come out in no particular order.
type Sorter[T any] struct {
	format     Format[T]
	spool      *spool.Spool
	chunkBytes int64

	chunk []T
	bytes int64
	// The runs of level 0 were chunks. Each run of a higher level was merged from fanIn of the level below.
	levels [][]run
}

// A run is some sorted items, in blocks.
type run []block

type block struct {
	ref   spool.Ref
	items int
}

// New returns a sorter that takes about memory bytes, and a few megabytes to merge.
func New[T any](format Format[T], s *spool.Spool, memory int64) *Sorter[T] {
	return &Sorter[T]{format: format, spool: s, chunkBytes: memory / 2} // a slice that grows is there twice
}

// Add takes an item.
func (s *Sorter[T]) Add(ctx context.Context, item T) error {
	s.chunk = append(s.chunk, item)
	s.bytes += s.format.Bytes(item)
	if s.bytes < s.chunkBytes {
		return nil
	}
	return s.spill(ctx)
}

// Drain passes all items to take, in order. The sorter cannot be used afterwards.
func (s *Sorter[T]) Drain(ctx context.Context, take func(T) error) error {
	defer func() { s.chunk, s.levels = nil, nil }()
	if len(s.levels) == 0 {
		return s.drainChunk(ctx, take)
	}
	if err := s.spill(ctx); err != nil {
		return err
	}
	s.chunk = nil
	return s.merge(ctx, slices.Concat(s.levels...), take)
}

func (s *Sorter[T]) drainChunk(ctx context.Context, take func(T) error) error {
	const checkEvery = 1 << 12
	slices.SortFunc(s.chunk, s.format.Compare)
	for i, item := range s.chunk {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := take(item); err != nil {
			return err
		}
	}
	s.chunk, s.bytes = s.chunk[:0], 0
	return nil
}

// spill makes the chunk a run, and merges each level that this fills.
func (s *Sorter[T]) spill(ctx context.Context) error {
	r, err := s.write(func(take func(T) error) error { return s.drainChunk(ctx, take) })
	for level := 0; err == nil; level++ {
		if level == len(s.levels) {
			s.levels = append(s.levels, nil)
		}
		runs := append(s.levels[level], r) //nolint:gocritic // it is stored below, unless the level is full
		if len(runs) < fanIn {
			s.levels[level] = runs
			return nil
		}
		s.levels[level] = nil
		r, err = s.write(func(take func(T) error) error { return s.merge(ctx, runs, take) })
	}
	return err
}

// write stores the items that list gives as a run.
func (s *Sorter[T]) write(list func(take func(T) error) error) (run, error) {
	var (
		r     run
		data  []byte
		items int
	)
	endBlock := func() error {
		ref, err := s.spool.Put(data)
		r = append(r, block{ref, items})
		data, items = data[:0], 0
		return err
	}
	err := list(func(item T) error {
		data = s.format.Encode(data, item)
		items++
		if len(data) < blockBytes {
			return nil
		}
		return endBlock()
	})
	if err == nil && items > 0 {
		err = endBlock()
	}
	return r, err
}

func (s *Sorter[T]) merge(ctx context.Context, runs []run, take func(T) error) error {
	open := &cursors[T]{compare: s.format.Compare}
	for _, r := range runs {
		c := &cursor[T]{blocks: r}
		more, err := s.advance(ctx, c)
		if err != nil {
			return err
		}
		if more {
			heap.Push(open, c)
		}
	}
	for open.Len() > 0 {
		first := open.list[0]
		if err := take(first.item); err != nil {
			return err
		}
		more, err := s.advance(ctx, first)
		if err != nil {
			return err
		}
		if more {
			heap.Fix(open, 0)
		} else {
			heap.Pop(open)
		}
	}
	return nil
}

// A cursor is a place in a run.
type cursor[T any] struct {
	item    T
	decoder *codec.Decoder
	left    int // items in the decoder
	blocks  run // those after it
}

// advance reads a cursor's next item, if there is one.
func (s *Sorter[T]) advance(ctx context.Context, c *cursor[T]) (more bool, _ error) {
	if c.left == 0 {
		if len(c.blocks) == 0 {
			return false, nil
		}
		if err := ctx.Err(); err != nil {
			return false, err
		}
		data, err := s.spool.Get(c.blocks[0].ref)
		if err != nil {
			return false, err
		}
		c.decoder, c.left, c.blocks = codec.NewDecoder(data), c.blocks[0].items, c.blocks[1:]
	}
	c.item = s.format.Decode(c.decoder)
	c.left--
	if c.left == 0 {
		return true, c.decoder.Err()
	}
	return true, nil
}

// cursors is a heap with the lowest item on top.
type cursors[T any] struct {
	list    []*cursor[T]
	compare func(a, b T) int
}

func (h *cursors[T]) Len() int           { return len(h.list) }
func (h *cursors[T]) Less(i, j int) bool { return h.compare(h.list[i].item, h.list[j].item) < 0 }
func (h *cursors[T]) Swap(i, j int)      { h.list[i], h.list[j] = h.list[j], h.list[i] }
func (h *cursors[T]) Push(c any)         { h.list = append(h.list, c.(*cursor[T])) }

func (h *cursors[T]) Pop() any {
	h.list = h.list[:len(h.list)-1]
	return nil
}
