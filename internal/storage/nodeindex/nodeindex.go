// Package nodeindex reads and writes the objects that say in which segments a node has edges, so that a node's history
// can be read without opening the others.
//
// One index covers up to a few hundred segments, each under a small number, its slot. It is a sorted list of the pairs
// (node, slot), made from the segments' own incidence, so it can always be made again. docs/format-ids.md describes its
// bytes.
package nodeindex

import (
	"encoding/binary"
	"sort"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// MaxSlots is the most segments that an index may cover.
const MaxSlots = 512

var headerKey = []byte{0}

func blockKey(first index.Node) []byte {
	return binary.BigEndian.AppendUint32([]byte{'s'}, uint32(first))
}

// Slots says for each slot whether it is in a set.
type Slots [MaxSlots]bool

// A Reader reads one index. It is safe for concurrent use.
type Reader struct {
	from   boltfile.Reader
	object boltfile.Object
	firsts []index.Node // the first node of each block; all pairs of a node are in one block
}

// Open reads the header of an index.
func Open(from boltfile.Reader, o boltfile.Object) (*Reader, error) {
	r := &Reader{from: from, object: o}
	return r, boltfile.Decode(from, o, headerKey, func(d *codec.Decoder) { r.firsts = codec.UnpackSorted[index.Node](d) })
}

// Size returns the bytes of memory that the reader takes.
func (r *Reader) Size() int { return 64 + 4*cap(r.firsts) }

// Find adds the slots of the segments that hold a node to a set.
func (r *Reader) Find(node index.Node, to *Slots) error {
	no := sort.Search(len(r.firsts), func(no int) bool { return r.firsts[no] > node }) - 1
	if no < 0 {
		return nil
	}
	return boltfile.Decode(r.from, r.object, blockKey(r.firsts[no]), func(d *codec.Decoder) {
		n, lo, hi := codec.FindSorted(d, node)
		if lo == hi {
			return
		}
		for _, slot := range codec.UnpackPart[uint64](d, n, lo, hi) {
			if d.Require(slot < MaxSlots) {
				to[slot] = true
			}
		}
	})
}
