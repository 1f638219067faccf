package nodeindex

import (
	"context"
	"math"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/base/radix"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/segment"
)

// BytesPerEnd times the segments' block length is about the most memory that [Write] takes for each segment and worker.
const BytesPerEnd = 40

// A writer writes the blocks of one index.
type writer struct {
	to       *boltfile.Writer
	object   boltfile.Object
	blockLen int

	mu     sync.Mutex
	firsts []index.Node
}

// A job is the memory for one range of nodes. A pair has its node in the upper half and its slot in the lower.
type job struct{ pairs, spare []uint64 }

// Write writes the index of some segments, whose slots are their places in the list, with about blockLen pairs in a block.
//
// It takes the nodes a range at a time. While it gathers the pairs of one range from the segments, workers sort and
// write those of the ranges before.
func Write(ctx context.Context, to *boltfile.Writer, segments []*segment.Reader, blockLen, workers int) (boltfile.Object, error) {
	w := &writer{to: to, object: to.NewObject(), blockLen: blockLen}
	idle := make(chan *job, workers)
	for range workers {
		idle <- new(job)
	}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		cursors := make([]*segment.NodeCursor, len(segments))
		for slot, s := range segments {
			cursors[slot] = s.Nodes()
		}
		for _, last := range ranges(segments) {
			j := <-idle
			if err := j.gather(ctx, cursors, last); err != nil {
				return err
			}
			group.Go(func() error {
				defer func() { idle <- j }()
				return w.write(j)
			})
		}
		return nil
	})
	if err := group.Wait(); err != nil {
		return 0, err
	}
	slices.Sort(w.firsts)
	return w.object, to.Put(w.object, boltfile.Record{Key: headerKey, Value: codec.PackSorted(nil, w.firsts)})
}

// ranges cuts the nodes into ranges that hold about one block of each segment's incidence, and returns the last node of each.
func ranges(segments []*segment.Reader) (lasts []index.Node) {
	var starts []index.Node
	for _, s := range segments {
		starts = s.AppendBlockStarts(starts)
	}
	slices.Sort(starts)
	step := max(8, len(segments))
	for i := step; i < len(starts); i += step {
		lasts = append(lasts, starts[i])
	}
	return slices.Compact(append(lasts, math.MaxUint32))
}

// gather takes the nodes up to last from each segment.
func (j *job) gather(ctx context.Context, cursors []*segment.NodeCursor, last index.Node) error {
	j.pairs = j.pairs[:0]
	for slot, c := range cursors {
		err := c.UpTo(last, func(nodes []index.Node) {
			for _, node := range nodes {
				j.pairs = append(j.pairs, uint64(node)<<32|uint64(slot))
			}
		})
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// write sorts the pairs of a range and writes them as blocks.
func (w *writer) write(j *job) error {
	j.pairs, j.spare = radix.Sort(j.pairs, slab.Resize(j.spare, len(j.pairs)))
	var (
		nodes   []index.Node
		slots   []uint32
		packed  []byte
		records []boltfile.Record
	)
	for rest := j.pairs; len(rest) > 0; {
		n := min(w.blockLen, len(rest))
		for n < len(rest) && rest[n]>>32 == rest[n-1]>>32 {
			n++
		}
		nodes, slots = slab.Resize(nodes, n), slab.Resize(slots, n)
		for i, pair := range rest[:n] {
			nodes[i], slots[i] = index.Node(pair>>32), uint32(pair)
		}
		rest = rest[n:]
		packed = codec.Pack(codec.PackSorted(packed[:0], nodes), slots)
		records = append(records, boltfile.Record{Key: blockKey(nodes[0]), Value: slices.Clone(packed)})
		w.mu.Lock()
		w.firsts = append(w.firsts, nodes[0])
		w.mu.Unlock()
	}
	return w.to.Put(w.object, records...)
}
