package dict

import (
	"encoding/binary"
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A block holds consecutive names as they are stored, so that any one can be unpacked without the others.
type block struct {
	first, end int // the numbers of its names
	packed     bool
	prefix     []byte // that all its names begin with, except empty ones
	data       []byte
	width      int      // of each name in data, if starts is empty
	starts     []uint32 // of each name in data, and then the end of the last
}

// decode reads a block of n names, and reuses b's memory.
func (b *block) decode(d *codec.Decoder, first, n int, packed bool) {
	b.first, b.end, b.packed = first, first, packed
	b.prefix, b.starts = b.prefix[:0], b.starts[:0]
	if packed {
		b.prefix = append(b.prefix, d.Bytes(d.Count())...)
	}
	if !d.Require(d.Count() == n) {
		return
	}
	var room [packedBlockLen]uint32
	lengths := room[:n]
	codec.Unpack(d, lengths)
	longest := slices.Max(lengths)
	if !d.Require(longest <= 2*feed.MaxID) {
		return
	}
	b.width = int(longest)
	total := n * b.width
	if slices.Min(lengths) < longest {
		b.starts = append(slices.Grow(b.starts, n+1), 0)
		for i, length := range lengths {
			b.starts = append(b.starts, b.starts[i]+length)
		}
		total = int(b.starts[n])
	}
	b.data = append(b.data[:0], d.Bytes(total)...)
	if !d.Require(len(b.data) == total) {
		return
	}
	for number := first; packed && number < first+n; number++ {
		d.Require(wellPacked(b.stored(number)))
	}
	b.end = first + n
}

func (b *block) has(number int) bool { return b.first <= number && number < b.end }

// size returns the bytes of memory that the block takes.
func (b *block) size() int64 {
	const fields = 128
	return int64(fields + cap(b.prefix) + cap(b.data) + 4*cap(b.starts))
}

// stored returns the name with a number as the block has it.
func (b *block) stored(number int) []byte {
	i := number - b.first
	if len(b.starts) == 0 {
		return b.data[i*b.width : (i+1)*b.width]
	}
	return b.data[b.starts[i]:b.starts[i+1]]
}

// appendName appends the name that some bytes from [block.stored] stand for.
func (b *block) appendName(dst, stored []byte) []byte {
	if !b.packed || len(stored) == 0 {
		return append(dst, stored...)
	}
	return appendUnpacked(append(dst, b.prefix...), stored)
}

// A blockEncoder collects the names of one block.
type blockEncoder struct {
	text []byte
	ends []int

	packed  []byte
	lengths []int
}

func (e *blockEncoder) add(name []byte) {
	e.text = append(e.text, name...)
	e.ends = append(e.ends, len(e.text))
}

func (e *blockEncoder) len() int { return len(e.ends) }
func (e *blockEncoder) reset()   { e.text, e.ends = e.text[:0], e.ends[:0] }

func (e *blockEncoder) name(i int) []byte {
	if i == 0 {
		return e.text[:e.ends[0]]
	}
	return e.text[e.ends[i-1]:e.ends[i]]
}

// commonPrefix returns what all names begin with, except empty ones.
func (e *blockEncoder) commonPrefix() []byte {
	var prefix []byte
	for i := range e.len() {
		name := e.name(i)
		if len(name) == 0 {
			continue
		}
		if prefix == nil {
			prefix = name
		}
		n := 0
		for n < len(prefix) && n < len(name) && prefix[n] == name[n] {
			n++
		}
		prefix = prefix[:n]
	}
	return prefix
}

// encode returns the block's record.
func (e *blockEncoder) encode() []byte {
	prefix := e.commonPrefix()
	e.packed, e.lengths = e.packed[:0], e.lengths[:0]
	for i := range e.len() {
		before := len(e.packed)
		if name := e.name(i); len(name) > 0 {
			e.packed = appendPacked(e.packed, name[len(prefix):])
		}
		e.lengths = append(e.lengths, len(e.packed)-before)
	}
	record := make([]byte, 0, len(prefix)+len(e.packed)+e.len())
	record = append(binary.AppendUvarint(record, uint64(len(prefix))), prefix...)
	record = codec.Pack(binary.AppendUvarint(record, uint64(e.len())), e.lengths)
	return append(record, e.packed...)
}
