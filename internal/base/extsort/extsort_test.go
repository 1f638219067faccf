package extsort

import (
	"cmp"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/base/spool"
)

func TestSortsWithAnyMemory(t *testing.T) {
	format := Format[uint64]{
		Compare: cmp.Compare[uint64], Bytes: func(uint64) int64 { return 8 },
		Encode: binary.AppendUvarint, Decode: (*codec.Decoder).Uint,
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, fanIn, fanIn*fanIn + 1, 9000} {
		for _, memory := range []int64{0, 100, 50_000, 1 << 30} {
			scratch := spool.New(t.TempDir(), 10_000)
			s := New(format, scratch, memory)
			var got, want []uint64
			for range n {
				item := r.Uint64() >> r.IntN(64)
				want = append(want, item)
				if err := s.Add(t.Context(), item); err != nil {
					t.Fatal(err)
				}
			}
			slices.Sort(want)
			err := s.Drain(t.Context(), func(item uint64) error {
				got = append(got, item)
				return nil
			})
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("%d items in %d bytes: got %d, %v", n, memory, len(got), err)
			}
			scratch.Close()
		}
	}
}
