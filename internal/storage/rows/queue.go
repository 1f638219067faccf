package rows

import (
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/base/spool"
)

// A block is some packed rows in a spool.
type block struct {
	ref          spool.Ref
	len, columns int32
	scale        index.Time // by which its times are to be multiplied
}

// A packer writes blocks, and keeps its memory from one to the next.
type packer struct{ packed []byte }

// put writes the rows from lo to hi. They take least room if they are in time order.
func (p *packer) put(to *spool.Spool, r *Rows, lo, hi int) (block, error) {
	p.packed = codec.PackEdges(p.packed[:0], r.Edges[lo:hi])
	for _, column := range r.Kept {
		p.packed = codec.PackLabels(p.packed, column[lo:hi])
	}
	ref, err := to.Put(p.packed)
	return block{ref, int32(hi - lo), int32(len(r.Kept)), 1}, err
}

// read replaces the contents of dst, which must not have more columns than the block.
func (b block) read(from *spool.Spool, dst *Rows) error {
	data, err := from.Get(b.ref)
	if err != nil {
		return err
	}
	dst.Widen(int(b.columns))
	dst.Resize(int(b.len))
	d := codec.NewDecoder(data)
	codec.UnpackEdges(d, dst.Edges, b.scale)
	for _, column := range dst.Kept {
		codec.UnpackLabels(d, column)
	}
	return d.Err()
}

func refine(blocks []block, factor index.Time) {
	for i := range blocks {
		blocks[i].scale *= factor
	}
}

// A Queue holds rows back in scratch space, and gives them out in the order in which they came. It must be closed.
type Queue struct {
	newSpool func() *spool.Spool
	spool    *spool.Spool // nil while there are no rows
	blocks   []block
	packer   packer
}

// NewQueue returns a queue that makes a spool when it needs one, and gives its space back whenever it is empty.
func NewQueue(newSpool func() *spool.Spool) *Queue { return &Queue{newSpool: newSpool} }

// Add takes a copy of at least one row.
func (q *Queue) Add(r *Rows) error {
	if q.spool == nil {
		q.spool = q.newSpool()
	}
	b, err := q.packer.put(q.spool, r, 0, r.Len())
	q.blocks = append(q.blocks, b)
	return err
}

// Refine multiplies every time so far. The caller makes sure that none overflows.
func (q *Queue) Refine(factor index.Time) { refine(q.blocks, factor) }

// Drain empties the queue. It passes the rows to take, in pieces that it may change but not keep.
func (q *Queue) Drain(take func(*Rows) error) error {
	defer q.Close()
	var piece Rows
	for _, b := range q.blocks {
		piece.Kept = piece.Kept[:min(len(piece.Kept), int(b.columns))]
		if err := b.read(q.spool, &piece); err != nil {
			return err
		}
		if err := take(&piece); err != nil {
			return err
		}
	}
	return nil
}

// Close drops any rows that are left.
func (q *Queue) Close() {
	if q.spool != nil {
		q.spool.Close()
	}
	q.spool, q.blocks = nil, nil
}
