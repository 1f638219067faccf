package nodeindex

import (
	"context"
	"hash/maphash"
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/segment"
)

// A Digest stands for the set of nodes in each slot of an index: it holds the sums of their fingerprints.
type Digest struct {
	seed maphash.Seed
	sums [MaxSlots]uint64
}

// Digest reads the whole index, and makes sure that a search finds every pair in it.
func (r *Reader) Digest(ctx context.Context) (*Digest, error) {
	digest := &Digest{seed: maphash.MakeSeed()}
	var nodes []index.Node
	last := int64(-1) // the last node of the block before
	for _, first := range r.firsts {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		err := boltfile.Decode(r.from, r.object, blockKey(first), func(d *codec.Decoder) {
			nodes = codec.UnpackSortedInto(d, nodes)
			if !d.Require(len(nodes) > 0 && nodes[0] == first && int64(first) > last) {
				return
			}
			for i, slot := range codec.UnpackPart[uint64](d, len(nodes), 0, len(nodes)) {
				if !d.Require(slot < MaxSlots && int64(nodes[i]) >= last) {
					return
				}
				digest.sums[slot] += maphash.Comparable(digest.seed, nodes[i])
				last = int64(nodes[i])
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return digest, nil
}

// Matches reports whether a slot has just the nodes of a segment. An error is the segment's.
func (d *Digest) Matches(slot int, s *segment.Reader) (bool, error) {
	var sum uint64
	err := s.Nodes().UpTo(math.MaxUint32, func(nodes []index.Node) {
		for _, node := range nodes {
			sum += maphash.Comparable(d.seed, node)
		}
	})
	return sum == d.sums[slot], err
}
