// Package gaps finds exact percentiles of the gaps between consecutive edges at each node, in bounded memory.
//
// A billion edges have two billion gaps, too many to keep. So they are only counted, in a histogram: short gaps by their
// exact length, and long ones in rough buckets. If a percentile lies in such a bucket, the gaps are found again, and
// those in the bucket are counted in finer ones. Times in seconds seldom need that second round.
//
// To find gaps, each worker keeps the last time of its own share of the nodes. If the times of all nodes do not fit in
// memory, a round takes several passes over the edges, each for some of the nodes.
package gaps

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strconv"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// ErrNone says that there is no gap to take a percentile of.
var ErrNone = errors.New("no node has two edges at different times, so there are no gaps")

// Check returns an error unless p can be a percentile.
func Check(p float64) error {
	if p > 0 && p <= 100 {
		return nil
	}
	return fmt.Errorf("a percentile must be above 0 and at most 100, not %v", p)
}

// A Survey says whose gaps are wanted.
type Survey struct {
	Series shard.Series
	Span   shard.Range
	// Nodes is at least the number of nodes in the span.
	Nodes  int
	Memory int64
	// Workers may be 0, for one.
	Workers int
	// Progress may be nil.
	Progress func(done, total int64)
}

// Percentiles returns, for each p, the ⌈p/100·n⌉-th smallest of the n gaps above 0.
func (s Survey) Percentiles(ctx context.Context, ps []float64) ([]index.Delta, error) {
	if s.Span.Len() == 0 {
		return nil, ErrNone
	}
	f, err := s.newFinder(ctx)
	if err != nil {
		return nil, err
	}
	counters := s.counters()
	targets, err := f.locate(ctx, ps, counters)
	if err != nil {
		return nil, err
	}
	for slices.ContainsFunc(targets, target.open) {
		if err := f.refine(ctx, targets, counters); err != nil {
			return nil, err
		}
	}
	f.finish()
	deltas := make([]index.Delta, len(ps))
	for i, t := range targets {
		deltas[i] = t.lowest
	}
	return deltas, nil
}

// counters returns how many buckets one worker's histograms may have, as a power of two. All together take an eighth
// of the memory.
func (s Survey) counters() int {
	const fewest, most = 1 << 10, 1 << 22
	affordable := s.Memory / 8 / 8 / int64(max(1, s.Workers))
	n := max(fewest, min(most, affordable, int64(s.Span.Len())))
	return 1 << (bits.Len64(uint64(n)) - 1)
}

// A target is a percentile while it is sought. It is the gap of some rank, counted from 1, among those in a bucket.
type target struct {
	bucket
	rank int64
}

// open reports whether the target's bucket still holds several values.
func (t target) open() bool { return t.freeBits > 0 }

// locate counts all gaps, and returns the bucket of each percentile.
func (f *finder) locate(ctx context.Context, ps []float64, counters int) ([]target, error) {
	// The gaps below counters have a bucket each, and the rough buckets follow those.
	counts, err := f.count(ctx, counters+roughBuckets, func(gaps []index.Delta, counts []int64) {
		var room [2 * piece]int32
		buckets := room[:len(gaps)]
		for i, gap := range gaps {
			at := counters + roughIndex(gap)
			if gap < index.Delta(counters) {
				at = int(gap)
			}
			buckets[i] = int32(at)
		}
		for _, at := range buckets { // a loop of its own, so that many counts come from memory side by side
			counts[at]++
		}
	})
	if err != nil {
		return nil, err
	}
	var total int64
	for _, n := range counts {
		total += n
	}
	if total == 0 {
		return nil, ErrNone
	}
	targets := make([]target, len(ps))
	for i, p := range ps {
		at, within := nth(counts, rank(p, total))
		targets[i] = target{bucket{lowest: index.Delta(at)}, within}
		if at >= counters {
			targets[i].bucket = roughBucket(at - counters)
		}
	}
	return targets, nil
}

// refine counts the gaps in each open target's bucket in finer buckets, and moves the target to one of those.
func (f *finder) refine(ctx context.Context, targets []target, counters int) error {
	var (
		open   []bucket
		wanted = make([]bool, roughBuckets) // a quick test that nearly all gaps fail
	)
	for _, t := range targets {
		if t.open() && !slices.Contains(open, t.bucket) {
			open = append(open, t.bucket)
			wanted[roughIndex(t.lowest)] = true
		}
	}
	// Each open bucket is cut into as many parts as there is room for.
	partBits := max(4, bits.Len(uint(counters/len(open)))-1)
	counts, err := f.count(ctx, len(open)<<partBits, func(gaps []index.Delta, counts []int64) {
		for _, gap := range gaps {
			if !wanted[roughIndex(gap)] {
				continue
			}
			for i, b := range open {
				if b.lowest <= gap && gap <= b.highest() {
					counts[i<<partBits+b.partOf(gap, partBits)]++
				}
			}
		}
	})
	if err != nil {
		return err
	}
	for i, t := range targets {
		if t.open() {
			at, within := nth(counts[slices.Index(open, t.bucket)<<partBits:], t.rank)
			targets[i] = target{t.part(at, partBits), within}
		}
	}
	return nil
}

// rank takes p as the decimal that was written, since 0.07·100 exceeds 7 in floating point.
func rank(p float64, n int64) int64 {
	share, _ := new(big.Rat).SetString(strconv.FormatFloat(p, 'f', -1, 64))
	share.Mul(share, big.NewRat(-n, 100))
	return -new(big.Int).Div(share.Num(), share.Denom()).Int64()
}

// nth returns which count holds a rank, and the rank within that count.
func nth(counts []int64, rank int64) (at int, within int64) {
	for rank > counts[at] {
		rank -= counts[at]
		at++
	}
	return at, rank
}
