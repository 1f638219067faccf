package radix

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortIsStableAtEveryKeyWidth(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for width := range 33 {
		for _, n := range []int{0, 1, 2, 3000} {
			items, base := make([]uint64, n), r.Uint64()
			for i := range items {
				items[i] = base ^ r.Uint64()>>(32-width)
			}
			want := slices.Clone(items)
			slices.SortStableFunc(want, func(a, b uint64) int { return cmp.Compare(a>>32, b>>32) })
			if got, other := Sort(items, make([]uint64, n)); !slices.Equal(got, want) || len(other) != n {
				t.Fatalf("%d keys of %d bits are out of order", n, width)
			}
		}
	}
}
