package dict

import (
	"encoding/binary"
	"math"
	"sort"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
	"github.com/kdelta-db/kdelta/internal/storage/record"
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
	// Packed says that its names are packed. Only the runs of format 1 have plain ones.
	Packed bool `msgpack:"packed,omitempty"`
}

// WellFormed reports whether runs number their names from 0, without a gap.
func WellFormed(runs []Run) bool {
	next := 0
	for _, r := range runs {
		if r.First != next || r.Names < 0 || int64(r.Names) > mostNames-int64(next) || r.Nodes < 0 {
			return false
		}
		next = r.end()
	}
	return true
}

const (
	plainBlockLen  = 64
	packedBlockLen = 256
	namesPerBucket = 256 // on average

	mostNames = math.MaxUint32 - int64(feed.FirstNamed)
)

// The first byte of each kind of key.
const pagesTag, bucketTag, literalsTag, namesTag = 0, 'h', 'l', 'n'

func key(tag byte, no int) []byte { return binary.BigEndian.AppendUint32([]byte{tag}, uint32(no)) }

// hash is part of the format.
func hash(name []byte) uint32 { return spread(record.Checksum(name)) }

// spread makes a hash of a name's checksum. It moves those of similar names apart.
func spread(checksum uint32) uint32 { return checksum * 0x9E3779B1 }

// nodeOf returns the node of the name with a number, and numberOf does the reverse.
func nodeOf(number int) index.Node { return feed.FirstNamed + index.Node(number) }
func numberOf(node index.Node) int { return int(node - feed.FirstNamed) }

// An entry is a key in the upper half and a value in the lower, so that entries sort by key. Most are the hash of a name
// and its number.
type entry = uint64

func newEntry(key uint32, value int) entry { return uint64(key)<<32 | uint64(uint32(value)) }
func keyOf(e entry) uint32                 { return uint32(e >> 32) }
func valueOf(e entry) int                  { return int(uint32(e)) }

func (r Run) blockLen() int {
	if r.Packed {
		return packedBlockLen
	}
	return plainBlockLen
}

func (r Run) end() int     { return r.First + r.Names }
func (r Run) blocks() int  { return (r.Names + r.blockLen() - 1) / r.blockLen() }
func (r Run) buckets() int { return (r.Names + namesPerBucket - 1) / namesPerBucket }

// bucketOf returns the bucket of a hash. A higher hash never has a lower bucket.
func bucketOf(sum uint32, buckets int) int { return int(uint64(sum) * uint64(buckets) >> 32) }

// endOf returns the number of the first name after some runs.
func endOf(runs []Run) int {
	if len(runs) == 0 {
		return 0
	}
	return runs[len(runs)-1].end()
}

// decode is [boltfile.Decode] with errors that name the dictionary.
func decode(from boltfile.Reader, o boltfile.Object, key []byte, read func(*codec.Decoder)) error {
	return boltfile.InPart(boltfile.Decode(from, o, key, read), "the dictionary of ids")
}

var errUnknownNode = boltfile.Damaged("an edge has a node that the dictionary lacks")

// readBlockOf reads the block that holds the name with a number.
func readBlockOf(from boltfile.Reader, runs []Run, number int, b *block) error {
	at := sort.Search(len(runs), func(at int) bool { return runs[at].end() > number })
	if at == len(runs) {
		return errUnknownNode
	}
	r := runs[at]
	return r.readBlock(from, (number-r.First)/r.blockLen(), b)
}

// readBlock reads a block of names into the memory of b.
func (r Run) readBlock(from boltfile.Reader, no int, b *block) error {
	before := no * r.blockLen()
	return decode(from, r.Object, key(namesTag, no), func(d *codec.Decoder) {
		b.decode(d, r.First+before, min(r.blockLen(), r.Names-before), r.Packed)
	})
}

// eachName calls visit with the number and the bytes of every name, even an empty one. The bytes last only for the call.
func (r Run) eachName(from boltfile.Reader, pause func() error, visit func(number int, name []byte) error) error {
	var (
		b    block
		name []byte
	)
	for no := range r.blocks() {
		if err := pause(); err != nil {
			return err
		}
		if err := r.readBlock(from, no, &b); err != nil {
			return err
		}
		for number := b.first; number < b.end; number++ {
			name = b.appendName(name[:0], b.stored(number))
			if err := visit(number, name); err != nil {
				return err
			}
		}
	}
	return nil
}

// A hashIndex is the entries of some names in the order of their hashes, cut into buckets by [bucketOf].
type hashIndex struct {
	buckets int
	// read returns the entries of a bucket, in the memory of room if that is enough.
	read func(no int, room []entry) ([]entry, error)
}

func indexesOf(from boltfile.Reader, runs []Run) (indexes []hashIndex) {
	for _, r := range runs {
		if r.Names > 0 {
			indexes = append(indexes, r.hashIndex(from))
		}
	}
	return indexes
}

func (r Run) hashIndex(from boltfile.Reader) hashIndex {
	read := func(no int, room []entry) (entries []entry, err error) {
		err = decode(from, r.Object, key(bucketTag, no), func(d *codec.Decoder) {
			hashes := codec.UnpackSortedInto(d, room)
			n := len(hashes)
			both := slab.Resize(hashes, 2*n)
			copy(both, hashes)
			codec.Unpack(d, both[n:])
			entries = both[:n]
			for i, number := range both[n:] {
				d.Require(number >= uint64(r.First) && number < uint64(r.end()))
				entries[i] = entries[i]<<32 | number
			}
		})
		return entries, err
	}
	return hashIndex{r.buckets(), read}
}

func packBucket(entries []entry) []byte {
	hashes, numbers := make([]uint32, len(entries)), make([]uint32, len(entries))
	for i, e := range entries {
		hashes[i], numbers[i] = keyOf(e), uint32(e)
	}
	packed := make([]byte, 0, 8*len(entries)+32)
	return codec.Pack(codec.PackSorted(packed, hashes), numbers)
}
