package segment

import (
	"encoding/binary"
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

func numbersKey(block int) []byte { return binary.BigEndian.AppendUint32([]byte{'n'}, uint32(block)) }

// EncodePacked returns the records of one archive's numbers for a segment, and the highest of the numbers. Block returns
// those from lo to hi as [codec.Pack] writes them, and the highest of them.
func (e *Encoder) EncodePacked(shape Shape, block func(lo, hi int) ([]byte, int64, error)) ([]boltfile.Record, int64, error) {
	maxima, records := make([]int64, shape.Blocks()), make([]boltfile.Record, shape.Blocks())
	for no := range maxima {
		packed, highest, err := block(shape.Block(no))
		if err != nil {
			return nil, 0, err
		}
		e.packed = append(e.packed[:0], packed...)
		maxima[no], records[no] = highest, e.record(numbersKey(no))
	}
	header := boltfile.Record{Key: headerKey, Value: codec.Pack(shape.append(nil), maxima)}
	return append(records, header), slices.Max(maxima), nil
}

// Numbers reads one archive's numbers for a segment. It is safe for concurrent use.
type Numbers struct {
	Shape
	// Maxima holds the highest number in each block.
	Maxima []int64
	from   boltfile.Reader
	object boltfile.Object
}

// OpenNumbers reads the header of the numbers of n edges.
func OpenNumbers(from boltfile.Reader, o boltfile.Object, n int) (*Numbers, error) {
	r := &Numbers{from: from, object: o}
	return r, boltfile.Decode(from, o, headerKey, func(d *codec.Decoder) {
		r.Shape = readShape(d, n)
		r.Maxima = make([]int64, r.Blocks())
		codec.Unpack(d, r.Maxima)
	})
}

// Size returns the bytes of memory that the reader takes.
func (r *Numbers) Size() int { return 128 + 8*cap(r.Maxima) }

// Read fills dst, which must be as long as the block.
func (r *Numbers) Read(block int, dst []int64) error {
	return boltfile.Decode(r.from, r.object, numbersKey(block), func(d *codec.Decoder) { codec.Unpack(d, dst) })
}
