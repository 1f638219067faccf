package models

import (
	"cmp"
	"slices"
)

// pseudocore finds the (η,k)-pseudocore of Oettershagen, Kriege and Mutzel.
//
// An edge can be walked either way and takes one tick. N(v,t) holds (w, t′+1) for each edge from v to w at t′ ≥ t.
// h⁰(v,t) is its size, and hⁿ(v,t) is the H-index of hⁿ⁻¹ over it. A node's k is h^η at the first time.
//
// hⁿ(v,t) changes only at v's own edges, so it is stored with them. Each order is one sweep back through every node's
// edges, in time linear in their number.
func pseudocore(r *run) error {
	walks := r.walks()
	// h has a value for each walk, which counts that one and the node's later ones. The extra last one stays 0.
	h := make([]int32, len(walks.items)+1)
	longest := 0
	for node := range int32(r.nodes()) {
		for i := walks.starts[node]; i < walks.starts[node+1]; i++ {
			h[i] = walks.starts[node+1] - i
		}
		longest = max(longest, len(walks.of(node)))
	}

	previous := make([]int32, len(h))
	counts := make([]int32, longest+1)
	for order := 0; order < r.Order && !slices.Equal(h, previous); order++ {
		if err := r.poll(order, r.Order); err != nil {
			return err
		}
		h, previous = previous, h
		for node := range int32(r.nodes()) {
			suffixHIndexes(h[walks.starts[node]:], walks.of(node), previous, counts)
		}
	}
	return r.foundRanked(func(node int32) int64 { return int64(h[walks.starts[node]]) })
}

// walks lists each node's edges in time order. An item says where a walk goes on after that edge: it is the position
// of the first later edge at the other end, or the number of items if there is none.
func (r *run) walks() groups[int32] {
	walks := groupBy(r.nodes(), func(add func(int32, int32)) {
		for _, e := range r.edges {
			add(e.pair[0], 0)
			add(e.pair[1], 0)
		}
	})
	none := int32(len(walks.items))
	firstLater := slices.Repeat([]int32{none}, r.nodes())
	filled := slices.Clone(walks.starts[1:]) // each node's items are filled from the back
	for hi := len(r.edges); hi > 0; {
		lo := hi - 1
		for lo > 0 && r.edges[lo-1].t == r.edges[lo].t {
			lo--
		}
		for _, e := range r.edges[lo:hi] {
			for side, node := range e.pair {
				filled[node]--
				walks.items[filled[node]] = firstLater[e.pair[1-side]]
			}
		}
		for _, e := range r.edges[lo:hi] {
			for _, node := range e.pair {
				firstLater[node] = filled[node]
			}
		}
		hi = lo
	}
	return walks
}

// suffixHIndexes sets h[i] to the H-index of the values at the positions in at[i:]. That is the largest n such that n
// of them are at least n. counts is scratch space, longer than at.
func suffixHIndexes(h, at, values, counts []int32) {
	clear(counts[:len(at)+1])
	var hIndex, above int32 // above counts the values that exceed hIndex
	for i := len(at) - 1; i >= 0; i-- {
		value := min(values[at[i]], int32(len(at)))
		counts[value]++
		if value > hIndex {
			above++
		}
		if above > hIndex {
			hIndex++
			above -= counts[hIndex]
		}
		h[i] = hIndex
	}
}

// foundRanked emits the set of the nodes whose own k is high enough, highest first.
func (r *run) foundRanked(k func(node int32) int64) error {
	var nodes []int32
	for node := range int32(r.nodes()) {
		if k(node) >= r.K {
			nodes = append(nodes, node)
		}
	}
	if len(nodes) == 0 {
		return nil
	}
	slices.SortFunc(nodes, func(a, b int32) int { return cmp.Or(cmp.Compare(k(b), k(a)), cmp.Compare(a, b)) })
	set := Set{K: k(nodes[len(nodes)-1]), Start: r.first, End: r.last, Size: len(nodes)}
	if r.Members {
		set.Nodes = r.named(nodes)
		for _, node := range nodes {
			set.Ks = append(set.Ks, k(node))
		}
	}
	return r.emit(set)
}
