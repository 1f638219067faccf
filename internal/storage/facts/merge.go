package facts

import (
	"cmp"
	"container/heap"
	"context"
	"strings"
)

// A source gives rows in order of id, a block at a time. No block is empty.
type source struct {
	blocks int
	read   func(block int) ([]row, error)

	rank int   // its place among the sources of a merge
	next int   // the block to read next
	rest []row // of the block that was read last
}

// refill reads the next block, if the last is used up and there is another.
func (s *source) refill(ctx context.Context) (err error) {
	if len(s.rest) > 0 || s.next == s.blocks {
		return nil
	}
	s.rest, err = s.read(s.next)
	s.next++
	return cmp.Or(err, ctx.Err())
}

// merge passes one row for each id to take, in order, with the position of the last source that has it. Where rows
// share an id, the cells that a later one gives replace those of the earlier ones.
func merge(ctx context.Context, sources []*source, take func(r row, lastSource int) error) error {
	var open queue
	for rank, s := range sources {
		s.rank = rank
		if err := s.refill(ctx); err != nil {
			return err
		}
		if len(s.rest) > 0 {
			heap.Push(&open, s)
		}
	}
	for len(open) > 0 {
		merged, lastSource := open[0].rest[0], 0
		for len(open) > 0 && open[0].rest[0].id == merged.id {
			lastSource = open[0].rank
			for column, c := range open[0].rest[0].cells {
				if c.given {
					merged.cells[column] = c
				}
			}
			if err := open.advance(ctx); err != nil {
				return err
			}
		}
		if err := take(merged, lastSource); err != nil {
			return err
		}
	}
	return nil
}

// A queue is a heap of the sources that have rows left, with the lowest id on top.
type queue []*source

// advance passes the row on top.
func (q *queue) advance(ctx context.Context) error {
	top := (*q)[0]
	top.rest = top.rest[1:]
	if err := top.refill(ctx); err != nil {
		return err
	}
	if len(top.rest) == 0 {
		heap.Pop(q)
	} else {
		heap.Fix(q, 0)
	}
	return nil
}

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(s any)   { *q = append(*q, s.(*source)) }

func (q queue) Less(i, j int) bool {
	return cmp.Or(strings.Compare(q[i].rest[0].id, q[j].rest[0].id), q[i].rank-q[j].rank) < 0
}

func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
