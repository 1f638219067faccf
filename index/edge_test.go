package index

import (
	"slices"
	"testing"
)

func TestArithmeticStopsAtTheExtremes(t *testing.T) {
	for _, c := range []struct {
		t           Time
		d           Delta
		minus, plus Time
	}{
		{-3, 5, -8, 2},
		{0, Inf, MinTime, MaxTime},
		{MaxTime - 1, 2, MaxTime - 3, MaxTime},
		{MinTime + 1, 2, MinTime, MinTime + 3},
		{MinTime, Inf - 1, MinTime, MaxTime - 1},
		{MaxTime, Inf - 1, MinTime + 1, MaxTime},
	} {
		if minus, plus := c.t.Minus(c.d), c.t.Plus(c.d); minus != c.minus || plus != c.plus {
			t.Errorf("%d ∓ %d: got %d and %d, want %d and %d", c.t, c.d, minus, plus, c.minus, c.plus)
		}
	}
	got := []Delta{MaxTime.Since(MinTime), Inf.Mul(0), (Inf / 2).Mul(2), (Inf/2 + 1).Mul(2)}
	if want := []Delta{Inf, 0, Inf - 1, Inf}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestIntervalsAreClosed(t *testing.T) {
	for at, want := range map[Time]bool{1: false, 2: true, 4: true, 5: false} {
		if got := (Interval{2, 4}).Contains(at); got != want {
			t.Errorf("[2,4] contains %d: got %v", at, got)
		}
	}
}

func TestSortKeepsTheOrderOfTies(t *testing.T) {
	edges := make([]Edge, 100)
	for i := range edges {
		edges[i] = Edge{U: Node(i), T: []Time{MaxTime, 0, MinTime}[i%3]}
	}
	if IsSorted(edges) {
		t.Error("mixed edges count as sorted")
	}
	Sort(edges)
	for i, e := range edges[1:] {
		if before := edges[i]; before.T > e.T || (before.T == e.T && before.U > e.U) {
			t.Fatalf("%v comes before %v", before, e)
		}
	}
}
