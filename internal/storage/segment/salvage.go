package segment

import (
	"encoding/binary"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// Columns returns how many kept columns the store had when the segment was written.
func (r *Reader) Columns() int { return int(r.columns) }

// BlockStart returns the time of the first edge in a block. For a block that [OpenRemains] did not find, it is a time
// that is not before any of its edges.
func (r *Reader) BlockStart(block int) index.Time { return r.starts[block] * r.scale }

// Remains are what is known of a segment whose header is lost.
type Remains struct {
	Object  boltfile.Object
	Len     int
	Span    index.Interval
	Scale   index.Time
	Columns int // that it may have
	// BlockLens are the lengths that its blocks may have.
	BlockLens []int
}

// OpenRemains returns a reader of the edges and kept columns that can be found without the header. It returns nil if
// there are none.
func OpenRemains(from *boltfile.Salvage, s Remains) (*Reader, error) {
	timeIn := func(key []byte) index.Time { return index.Time(binary.BigEndian.Uint64(key[1:]) ^ 1<<63) }
	blockIn := func(key []byte) int { return int(binary.BigEndian.Uint32(key[9:])) }
	first, last := s.Span.From/s.Scale, s.Span.To/s.Scale
	keys, err := from.Keys(s.Object, []byte{'e'}, len(edgeKey(0, 0)), func(key []byte) bool {
		return first <= timeIn(key) && timeIn(key) <= last && blockIn(key) < s.Len
	})
	if err != nil || len(keys) == 0 {
		return nil, err
	}

	for _, blockLen := range s.BlockLens {
		shape := Shape{s.Len, blockLen}
		fits := true
		for _, key := range keys {
			fits = fits && blockIn(key) < shape.Blocks() && holdsExactly(from, s.Object, key, shape, blockIn(key))
		}
		if !fits {
			continue
		}
		r := &Reader{Shape: shape, from: from, object: s.Object, scale: s.Scale, columns: uint64(s.Columns)}
		r.starts = make([]index.Time, shape.Blocks())
		for no := range r.starts {
			r.starts[no] = last // for the lost blocks after the last that was found
			if len(keys) > 0 {
				r.starts[no] = timeIn(keys[0])
			}
			if len(keys) > 0 && blockIn(keys[0]) == no {
				keys = keys[1:]
			}
		}
		return r, nil
	}
	return nil, nil
}

// holdsExactly reports whether an edge block ends where it would if the segment had this shape.
func holdsExactly(from boltfile.Reader, o boltfile.Object, key []byte, shape Shape, block int) bool {
	lo, hi := shape.Block(block)
	err := boltfile.Decode(from, o, key, func(d *codec.Decoder) {
		codec.UnpackEdges(d, make([]index.Edge, hi-lo), 1)
		rest := *d
		d.Require(rest.Bytes(1) == nil)
	})
	return err == nil
}
