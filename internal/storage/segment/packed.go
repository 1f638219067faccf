package segment

import (
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// EncodePacked is like [Encoder.EncodeNumbers], for numbers that are packed already. Block returns those from lo to hi
// as [codec.Pack] writes them, and the highest of them.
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
