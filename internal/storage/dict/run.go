package dict

import (
	"encoding/binary"
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// A Run is one object of the dictionary, as the manifest lists it. It holds blocks of names by number, buckets of
// numbers by the hash of their name, and pages of literals.
type Run struct {
	Object boltfile.Object `msgpack:"object"`
	// The run has the names from First on, counted from 0. That of a node that was pruned is empty.
	First int `msgpack:"first"`
	Names int `msgpack:"names"`
	// Nodes counts its literals, and its names that are not empty.
	Nodes int `msgpack:"nodes"`
}

// WellFormed reports whether runs number their names from 0, without a gap.
func WellFormed(runs []Run) bool {
	next := 0
	for _, r := range runs {
		if r.First != next || r.Names < 0 || int64(r.Names) > math.MaxUint32-int64(next) || r.Nodes < 0 {
			return false
		}
		next = r.end()
	}
	return true
}

const (
	namesPerBlock  = 64
	namesPerBucket = 256 // on average
)

// The first byte of each kind of key.
const pagesTag, bucketTag, literalsTag, namesTag = 0, 'h', 'l', 'n'

func key(tag byte, no int) []byte { return binary.BigEndian.AppendUint32([]byte{tag}, uint32(no)) }

// hash is part of the format. The factor spreads the CRCs of similar names.
func hash(name []byte) uint32 { return boltfile.Checksum(name) * 0x9E3779B1 }

func (r Run) end() int     { return r.First + r.Names }
func (r Run) blocks() int  { return (r.Names + namesPerBlock - 1) / namesPerBlock }
func (r Run) buckets() int { return (r.Names + namesPerBucket - 1) / namesPerBucket }

func (r Run) bucketOf(sum uint32) int { return int(uint64(sum) * uint64(r.buckets()) >> 32) }

func (r Run) names(from boltfile.Reader, block int) (names []string, err error) {
	err = boltfile.Decode(from, r.Object, key(namesTag, block), func(d *codec.Decoder) {
		names = codec.UnpackTexts(d)
		d.Require(len(names) == min(namesPerBlock, r.Names-block*namesPerBlock))
	})
	return names, err
}

// bucket returns a bucket's entries in order. Each is a hash in the upper half and a name's number in the lower.
func (r Run) bucket(from boltfile.Reader, no int) (entries []uint64, err error) {
	err = boltfile.Decode(from, r.Object, key(bucketTag, no), func(d *codec.Decoder) {
		entries = codec.UnpackSorted[uint64](d)
		numbers := make([]uint32, len(entries))
		codec.Unpack(d, numbers)
		for i, n := range numbers {
			entries[i] = entries[i]<<32 | uint64(n)
		}
	})
	return entries, err
}

func packBucket(entries []uint64) []byte {
	hashes, numbers := make([]uint32, len(entries)), make([]uint32, len(entries))
	for i, e := range entries {
		hashes[i], numbers[i] = uint32(e>>32), uint32(e)
	}
	return codec.Pack(codec.PackSorted(nil, hashes), numbers)
}

// literalPages returns the numbers of the pages that the run has.
func (r Run) literalPages(from boltfile.Reader) (pages []uint32, err error) {
	err = boltfile.Decode(from, r.Object, key(pagesTag, 0), func(d *codec.Decoder) { pages = codec.UnpackSorted[uint32](d) })
	return pages, err
}

// literals adds those of one page to a page in memory.
func (r Run) literals(from boltfile.Reader, no uint32, to *page) error {
	return boltfile.Decode(from, r.Object, key(literalsTag, int(no)), func(d *codec.Decoder) {
		for _, offset := range codec.UnpackSorted[index.Node](d) {
			to.add(offset)
		}
	})
}
