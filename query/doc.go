// Package query answers questions about the edges of a store within an interval.
//
// A [Selection] says which edges are meant: a kind of decomposition, a Δ, a k, an interval, and perhaps some nodes or
// one component. It can also narrow the network, to the edges that match some conditions or avoid some nodes.
// [Select] gives an [Answer], whose methods list those edges or sum them up.
//
// Every answer is exact. For an archived Δ, the work follows the interval and not the history: only the numbers near
// its two ends are computed again. Any other Δ is computed on the spot. So is a narrowed network, though only from the
// edges whose archived numbers reach k. A query never writes to the store.
//
// Long lists are iterators that read as they go. An error is their last element.
package query
