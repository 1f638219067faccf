// Package segment reads and writes the objects that hold a stretch of the history: its edges, their incidence and
// their kept columns in one, and their numbers in one more for each archive. docs/format.md describes the bytes.
package segment

import (
	"encoding/binary"
	"sort"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/rows"
)

// Each object has a header that lists its blocks, so every key is known before it is looked up.
var headerKey = []byte{0}

// MaxLen is the most edges that a segment may have.
const MaxLen = 1 << 24

func appendTime(key []byte, t index.Time) []byte {
	return binary.BigEndian.AppendUint64(key, uint64(t)^1<<63)
}

func edgeKey(first index.Time, block int) []byte {
	return binary.BigEndian.AppendUint32(appendTime([]byte{'e'}, first), uint32(block))
}

func keptKey(column, block int) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32([]byte{'k'}, uint32(column)), uint32(block))
}

// A Shape says how some values are cut into blocks.
type Shape struct {
	Len, BlockLen int
}

// Blocks returns the number of blocks.
func (s Shape) Blocks() int { return (s.Len + s.BlockLen - 1) / s.BlockLen }

// Block returns the positions that a block holds.
func (s Shape) Block(no int) (lo, hi int) { return no * s.BlockLen, min((no+1)*s.BlockLen, s.Len) }

func (s Shape) append(dst []byte) []byte {
	return binary.AppendUvarint(binary.AppendUvarint(dst, uint64(s.Len)), uint64(s.BlockLen))
}

func readShape(d *codec.Decoder, wantLen int) Shape {
	n, blockLen := d.Uint(), d.Uint()
	if !d.Require(n == uint64(wantLen) && n <= MaxLen && blockLen > 0 && blockLen <= MaxLen) || !d.Holds(n/blockLen) {
		return Shape{0, 1}
	}
	return Shape{int(n), int(blockLen)}
}

// An Encoder turns rows into a segment's records. It keeps its memory from one segment to the next.
type Encoder struct {
	packed      []byte
	ends, spare []uint64
}

// record copies what was packed, with room for its checksum.
func (e *Encoder) record(key []byte) boltfile.Record {
	return boltfile.Record{Key: key, Value: append(make([]byte, 0, len(e.packed)+4), e.packed...)}
}

// Encode returns the records of at least one row, in time order.
func (e *Encoder) Encode(r *rows.Rows, blockLen int) []boltfile.Record {
	shape := Shape{r.Len(), blockLen}
	header := binary.AppendUvarint(shape.append(nil), uint64(len(r.Kept)))
	var records []boltfile.Record
	for no := range shape.Blocks() {
		lo, hi := shape.Block(no)
		header = binary.AppendVarint(header, int64(r.Edges[lo].T))
		e.packed = codec.PackEdges(e.packed[:0], r.Edges[lo:hi])
		records = append(records, e.record(edgeKey(r.Edges[lo].T, no)))
		for c, column := range r.Kept {
			e.packed = codec.PackLabels(e.packed[:0], column[lo:hi])
			records = append(records, e.record(keptKey(c, no)))
		}
	}
	header, records = e.encodeIncidence(r.Edges, blockLen, header, records)
	return append(records, boltfile.Record{Key: headerKey, Value: header})
}

// A Reader reads one segment. It is safe for concurrent use.
type Reader struct {
	Shape
	from      boltfile.Reader
	object    boltfile.Object
	scale     index.Time
	columns   uint64
	starts    []index.Time // of each edge block, as stored
	incidence []incidenceStart
}

// Open reads the header of a segment of n edges. Its times are to be multiplied by scale.
func Open(from boltfile.Reader, o boltfile.Object, n int, scale index.Time) (*Reader, error) {
	r := &Reader{from: from, object: o, scale: scale}
	return r, boltfile.Decode(from, o, headerKey, func(d *codec.Decoder) {
		r.Shape, r.columns = readShape(d, n), d.Uint()
		r.starts, r.incidence = make([]index.Time, r.Blocks()), make([]incidenceStart, r.ends().Blocks())
		for no := range r.starts {
			r.starts[no] = index.Time(d.Int())
		}
		for no := range r.incidence {
			r.incidence[no] = incidenceStart{index.Node(d.Uint()), index.Time(d.Int())}
		}
	})
}

// LastBlockBefore returns the last block that begins before t, or 0.
func (r *Reader) LastBlockBefore(t index.Time) int {
	return max(0, sort.Search(len(r.starts), func(no int) bool { return r.starts[no]*r.scale >= t })-1)
}

// Edges fills dst, which must be as long as the block.
func (r *Reader) Edges(block int, dst []index.Edge) error {
	return boltfile.Decode(r.from, r.object, edgeKey(r.starts[block], block), func(d *codec.Decoder) { codec.UnpackEdges(d, dst, r.scale) })
}

// Kept fills dst, which must be as long as the block. A column that is younger than the segment is empty.
func (r *Reader) Kept(column, block int, dst []string) error {
	if uint64(column) >= r.columns {
		clear(dst)
		return nil
	}
	return boltfile.Decode(r.from, r.object, keptKey(column, block), func(d *codec.Decoder) { codec.UnpackLabels(d, dst) })
}
