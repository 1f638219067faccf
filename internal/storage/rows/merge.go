package rows

import (
	"container/heap"

	"github.com/kdelta-db/kdelta/internal/base/spool"
)

// Drain passes all rows to take, in order and in pieces that it may change but not keep.
func (s *Sorter) Drain(take func(*Rows) error) error {
	if err := s.flush(); err != nil {
		return err
	}
	s.chunk = Rows{}
	var open cursors
	for i, run := range s.runs {
		c := &cursor{run: i, blocks: run}
		if err := c.load(s.spool); err != nil {
			return err
		}
		heap.Push(&open, c)
	}
	var piece Rows
	for len(open) > 0 {
		c := open[0]
		end := open.lead()
		piece.Append(&c.rows, c.at, end)
		c.at = end
		if c.at == c.rows.Len() && len(c.blocks) == 0 {
			heap.Pop(&open)
		} else {
			if err := c.load(s.spool); err != nil {
				return err
			}
			heap.Fix(&open, 0)
		}
		if piece.Len() >= 4*s.blockLen || len(open) == 0 {
			if err := take(&piece); err != nil {
				return err
			}
			piece.Resize(0)
		}
	}
	return nil
}

// A cursor is a place in a run.
type cursor struct {
	run    int
	rows   Rows
	at     int
	blocks []block // those after rows
}

// load goes on to the next block if this one is used up.
func (c *cursor) load(from *spool.Spool) error {
	if c.at < c.rows.Len() {
		return nil
	}
	b := c.blocks[0]
	c.blocks[0] = block{} // lets go of its memory
	c.blocks, c.at = c.blocks[1:], 0
	return b.read(from, &c.rows)
}

// before reports whether c's row at a position comes before another cursor's next row.
func (c *cursor) before(at int, other *cursor) bool {
	t, u := c.rows.Edges[at].T, other.rows.Edges[other.at].T
	return t < u || (t == u && c.run < other.run)
}

// cursors is a heap with the earliest row on top.
type cursors []*cursor

// lead returns where the top cursor's rows stop coming before those of all others.
func (h cursors) lead() int {
	top := h[0]
	if len(h) == 1 {
		return top.rows.Len()
	}
	rival := h[1]
	if len(h) > 2 && h.Less(2, 1) {
		rival = h[2]
	}
	end := top.at + 1
	for end < top.rows.Len() && top.before(end, rival) {
		end++
	}
	return end
}

func (h cursors) Len() int           { return len(h) }
func (h cursors) Less(i, j int) bool { return h[i].before(h[i].at, h[j]) }
func (h cursors) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *cursors) Push(c any)        { *h = append(*h, c.(*cursor)) }

func (h *cursors) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
