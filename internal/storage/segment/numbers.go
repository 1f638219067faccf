package segment

import (
	"encoding/binary"
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

func numbersKey(block int) []byte { return binary.BigEndian.AppendUint32([]byte{'n'}, uint32(block)) }

// EncodeNumbers returns the records of one archive's numbers for a segment, and the highest of the numbers.
func (e *Encoder) EncodeNumbers(numbers []int64, blockLen int) ([]boltfile.Record, int64) {
	shape := Shape{len(numbers), blockLen}
	maxima, records := make([]int64, shape.Blocks()), make([]boltfile.Record, shape.Blocks())
	for no := range maxima {
		lo, hi := shape.Block(no)
		e.packed = codec.Pack(e.packed[:0], numbers[lo:hi])
		maxima[no] = slices.Max(numbers[lo:hi])
		records[no] = e.record(numbersKey(no))
	}
	return append(records, boltfile.Record{Key: headerKey, Value: codec.Pack(shape.append(nil), maxima)}), slices.Max(maxima)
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
