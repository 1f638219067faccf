package query

import (
	"cmp"
	"maps"
	"slices"
)

// A rank is what a long list is sorted by: first one count, and then another.
type rank struct{ first, second int64 }

// ranked returns the positions from 0 up to n, highest rank first. Those with the same rank stay in order. The
// different ranks are few, so it sorts only them, and places the positions by counting.
func ranked(n int, rankOf func(i int) rank) []uint32 {
	places := map[rank]*int{} // first how many have the rank, and then where the next of them goes
	for i := range n {
		r := rankOf(i)
		if places[r] == nil {
			places[r] = new(int)
		}
		*places[r]++
	}
	highestFirst := func(a, b rank) int { return cmp.Or(cmp.Compare(b.first, a.first), cmp.Compare(b.second, a.second)) }
	before := 0
	for _, r := range slices.SortedFunc(maps.Keys(places), highestFirst) {
		count := *places[r]
		*places[r] = before
		before += count
	}
	order := make([]uint32, n)
	for i := range n {
		place := places[rankOf(i)]
		order[*place] = uint32(i)
		*place++
	}
	return order
}
