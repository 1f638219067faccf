package index

import (
	"cmp"
	"slices"
	"sort"
)

// Incidence lists the edges at each node in time order. An edge is named by its position in the slice
// given to [NewIncidence].
type Incidence struct {
	edges []Edge
	lists map[Node][]int
}

// NewIncidence indexes edges, which may come in any order and must not change afterwards.
func NewIncidence(edges []Edge) *Incidence {
	lists := make(map[Node][]int)
	for i, e := range edges {
		lists[e.U] = append(lists[e.U], i)
		lists[e.V] = append(lists[e.V], i)
	}
	for _, list := range lists {
		slices.SortStableFunc(list, func(a, b int) int { return cmp.Compare(edges[a].T, edges[b].T) })
	}
	return &Incidence{edges, lists}
}

// Window returns the edges at node n whose time is within delta of t, in time order. The slice belongs
// to the Incidence and must not be changed.
func (x *Incidence) Window(n Node, t Time, delta Delta) []int {
	list, from, to := x.lists[n], t.Minus(delta), t.Plus(delta)
	lo := sort.Search(len(list), func(i int) bool { return x.edges[list[i]].T >= from })
	hi := sort.Search(len(list), func(i int) bool { return x.edges[list[i]].T > to })
	return list[lo:hi:hi]
}
