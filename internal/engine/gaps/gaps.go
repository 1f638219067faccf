// Package gaps finds exact percentiles of the gaps between consecutive edges at each node, in bounded memory.
package gaps

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strconv"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
	"github.com/kdelta-db/kdelta/internal/base/spool"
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
	Spool  *spool.Spool
	// Progress may be nil.
	Progress func(done, total int64)
}

// Percentiles returns, for each p, the ⌈p/100·n⌉-th smallest of the n gaps above 0.
func (s Survey) Percentiles(ctx context.Context, ps []float64) ([]index.Delta, error) {
	all, err := s.collect(ctx)
	if err != nil {
		return nil, err
	}
	if all.count == 0 {
		return nil, ErrNone
	}
	deltas := make([]index.Delta, len(ps))
	for i, p := range ps {
		if deltas[i], err = all.nth(ctx, rank(p, all.count)); err != nil {
			return nil, err
		}
	}
	return deltas, nil
}

// rank takes p as the decimal that was written, since 0.07·100 exceeds 7 in floating point.
func rank(p float64, n int64) int64 {
	share, _ := new(big.Rat).SetString(strconv.FormatFloat(p, 'f', -1, 64))
	share.Mul(share, big.NewRat(-n, 100))
	return -new(big.Int).Div(share.Num(), share.Denom()).Int64()
}

// collect spools every gap. Where the nodes' last times do not fit in memory, each pass takes a part of the nodes.
func (s Survey) collect(ctx context.Context) (*sample, error) {
	const bytesPerNode = 112 // a cell of the map, at its emptiest, while it grows
	all := &sample{spool: s.Spool}
	passes := int64(min(s.Nodes, 2*s.Span.Len()))*bytesPerNode/max(1, min(s.Memory, 1<<30)) + 1
	var done int64
	for pass := range uint64(passes) {
		var last intmap.Map[index.Time]
		var found []index.Delta
		err := shard.Scan(ctx, s.Series, s.Span, func(edges []index.Edge) error {
			found = found[:0]
			for _, e := range edges {
				for _, node := range [2]index.Node{e.U, e.V} {
					if uint64(node*0x85EBCA6B)*uint64(passes)>>32 != pass {
						continue
					}
					t, seen := last.At(uint64(node))
					if seen && *t != e.T {
						found = append(found, e.T.Since(*t))
					}
					*t = e.T
				}
			}
			if done += int64(len(edges)); s.Progress != nil {
				s.Progress(done, passes*int64(s.Span.Len()))
			}
			return all.add(found)
		})
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// A sample is a multiset of gaps, packed in a spool.
type sample struct {
	spool   *spool.Spool
	blocks  []block
	count   int64
	largest index.Delta
}

type block struct {
	ref spool.Ref
	len int
}

func (s *sample) add(gaps []index.Delta) error {
	for _, gap := range gaps {
		s.largest = max(s.largest, gap)
	}
	ref, err := s.spool.Put(codec.Pack(nil, gaps))
	s.blocks, s.count = append(s.blocks, block{ref, len(gaps)}), s.count+int64(len(gaps))
	return err
}

// nth returns the gap of a rank, counted from 1. Each pass over the sample fixes 16 more of its bits.
func (s *sample) nth(ctx context.Context, rank int64) (index.Delta, error) {
	const digitBits = 16
	shift := 0
	for s.largest>>shift>>digitBits != 0 {
		shift += digitBits
	}
	var (
		prefix index.Delta
		gaps   []index.Delta
	)
	for ; shift >= 0; shift -= digitBits {
		counts := make([]int64, 1<<digitBits)
		for _, b := range s.blocks {
			data, err := s.spool.Get(b.ref)
			if err = errors.Join(err, ctx.Err()); err != nil {
				return 0, err
			}
			gaps = append(gaps[:0], make([]index.Delta, b.len)...)
			codec.Unpack(codec.NewDecoder(data), gaps)
			for _, gap := range gaps {
				if gap>>shift>>digitBits == prefix {
					counts[uint16(gap>>shift)]++
				}
			}
		}
		digit := 0
		for ; rank > counts[digit]; digit++ {
			rank -= counts[digit]
		}
		prefix = prefix<<digitBits | index.Delta(digit)
	}
	return prefix, nil
}
