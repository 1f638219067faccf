package segment

import (
	"encoding/binary"
	"slices"
	"sort"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/base/radix"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// A segment's incidence lists both ends of each edge, by node and then by the edge's position, which is time order.

// incidenceStart is the first end of an incidence block, with its time as stored.
type incidenceStart struct {
	node index.Node
	t    index.Time
}

func (s incidenceStart) key(block int) []byte {
	key := appendTime(binary.BigEndian.AppendUint32([]byte{'i'}, uint32(s.node)), s.t)
	return binary.BigEndian.AppendUint32(key, uint32(block))
}

func (s Shape) ends() Shape { return Shape{2 * s.Len, s.BlockLen} }

func (e *Encoder) encodeIncidence(edges []index.Edge, blockLen int, header []byte, records []boltfile.Record) ([]byte, []boltfile.Record) {
	shape := Shape{len(edges), blockLen}.ends()
	e.ends, e.spare = slab.Resize(e.ends, shape.Len), slab.Resize(e.spare, shape.Len)
	for i, edge := range edges {
		e.ends[2*i], e.ends[2*i+1] = uint64(edge.U)<<32|uint64(i), uint64(edge.V)<<32|uint64(i)
	}
	e.ends, e.spare = radix.Sort(e.ends, e.spare)

	nodes, positions := make([]index.Node, min(blockLen, shape.Len)), make([]uint32, min(blockLen, shape.Len))
	for no := range shape.Blocks() {
		lo, hi := shape.Block(no)
		for i, end := range e.ends[lo:hi] {
			nodes[i], positions[i] = index.Node(end>>32), uint32(end)
		}
		start := incidenceStart{nodes[0], edges[positions[0]].T}
		header = binary.AppendUvarint(header, uint64(start.node))
		header = binary.AppendVarint(header, int64(start.t))
		e.packed = codec.PackSorted(e.packed[:0], nodes[:hi-lo])
		e.packed = codec.Pack(e.packed, positions[:hi-lo])
		records = append(records, e.record(start.key(no)))
	}
	return header, records
}

// Incident returns, in order, the positions of a node's edges in an interval, and perhaps of some just outside it.
func (r *Reader) Incident(node index.Node, in index.Interval) ([]int, error) {
	first := sort.Search(len(r.incidence), func(no int) bool {
		s := r.incidence[no]
		return s.node > node || (s.node == node && s.t*r.scale >= in.From)
	})
	var found []int
	for no := max(0, first-1); no < len(r.incidence); no++ {
		if s := r.incidence[no]; s.node > node || (s.node == node && s.t*r.scale > in.To) {
			break
		}
		err := r.incidenceBlock(no, func(d *codec.Decoder, length int) {
			n, lo, hi := codec.FindSorted(d, node)
			d.Require(n == length)
			if d.Err() != nil || lo == hi {
				return
			}
			positions := codec.UnpackPart[int](d, n, lo, hi)
			d.Require(slices.Min(positions) >= 0 && slices.Max(positions) < r.Len)
			found = append(found, positions...)
		})
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

// incidenceBlock has read decode a block, which should hold a given number of ends.
func (r *Reader) incidenceBlock(no int, read func(d *codec.Decoder, length int)) error {
	lo, hi := r.ends().Block(no)
	return boltfile.Decode(r.from, r.object, r.incidence[no].key(no), func(d *codec.Decoder) { read(d, hi-lo) })
}

// CheckIncidence reads the whole incidence, and makes sure that it is that of the segment's edges.
func (r *Reader) CheckIncidence(edges []index.Edge) error {
	last, right := int64(-1), true
	for no := range r.incidence {
		err := r.incidenceBlock(no, func(d *codec.Decoder, length int) {
			nodes := codec.UnpackSorted[index.Node](d)
			if !d.Require(len(nodes) == length) {
				return
			}
			for i, at := range codec.UnpackPart[int](d, length, 0, length) {
				end := int64(nodes[i])*MaxLen + int64(at)
				isEnd := at >= 0 && at < len(edges) && (edges[at].U == nodes[i] || edges[at].V == nodes[i])
				right = right && isEnd && end > last
				last = end
			}
		})
		if err != nil {
			return err
		}
	}
	if !right {
		return boltfile.Damaged("a segment's incidence does not match the edges")
	}
	return nil
}
