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
	// Most items of a long list have low counts, and a small table finds those faster than the map.
	var low [8][64]*int
	placeOf := func(r rank) *int {
		isLow := uint64(r.first) < uint64(len(low)) && uint64(r.second) < uint64(len(low[0]))
		if isLow && low[r.first][r.second] != nil {
			return low[r.first][r.second]
		}
		if places[r] == nil {
			places[r] = new(int)
		}
		if isLow {
			low[r.first][r.second] = places[r]
		}
		return places[r]
	}
	for i := range n {
		*placeOf(rankOf(i))++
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
		place := placeOf(rankOf(i))
		order[*place] = uint32(i)
		*place++
	}
	return order
}
