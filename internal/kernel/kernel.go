// Package kernel peels one window of edges that fits in memory: a body, whose numbers are wanted, between
// two halos, whose numbers are given.
//
// The definitions are those of Oettershagen, Konstantinidis and Italiano, "An Edge-Based Decomposition
// Framework for Temporal Networks" (WSDM 2025). The method is not theirs. Their loop visits every Δ-incident
// edge on each removal. Here a removal lowers two ranges of counters for a core, and for a truss takes time
// linear in the shorter of the edge's two windows and in the parallel edges it meets.
package kernel

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// Unbounded is the number of an edge about which nothing is known.
const Unbounded = math.MaxInt64

// MaxEdges is the most edges that a window can hold, so that 32 bits can count their ends.
const MaxEdges = 1<<29 - 1

// A Window is a run of edges in time order. Edges[Lo:Hi] is its body, and the rest its halo.
type Window struct {
	Edges []index.Edge
	// Numbers holds an upper bound for each edge. A halo edge is never peeled for its weight: its bound is
	// its cap, the level at which it goes.
	Numbers []int64
	Lo, Hi  int
	Delta   index.Delta
	// Floor is the lowest number of interest. An edge whose number is lower gets Floor−1.
	Floor int64
}

// A Kernel peels windows. It keeps its memory from one to the next, and is not safe for concurrent use.
type Kernel interface {
	// Peel sets the numbers of the body. They are upper bounds if the caps are, and exact if the caps are.
	Peel(ctx context.Context, w Window) error
	// Weigh sets the numbers of the body to its edges' weights in the whole window. It ignores Floor.
	Weigh(ctx context.Context, w Window) error
}

// A Model is a weight function with its kernel.
type Model struct {
	New func() Kernel
	// BytesPerEdge bounds the memory that a window and its kernel take.
	BytesPerEdge int64
}

// Models holds, at the values of algo.Kind, the model of cores and that of trusses.
var Models = [...]Model{
	{func() Kernel { return new(core) }, 200},
	{func() Kernel { return new(truss) }, 240},
}

// checkEvery is how many small steps pass between two looks at the context.
const checkEvery = 1 << 12

// resize returns a slice of length n with undefined contents, in s's memory if that is enough.
func resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/8)
}

func zeroed[T any](s []T, n int) []T {
	s = resize(s, n)
	clear(s)
	return s
}

// A capped edge is a halo edge that goes at a known level.
type capped struct {
	edge  int32
	level int64
}

// caps is the queue of halo edges, lowest cap first.
type caps []capped

func capsOf(w Window, links []link) (queue caps, body int) {
	for e, l := range links {
		if l.state == live {
			body++
		} else if level := w.Numbers[l.at]; level != Unbounded {
			queue = append(queue, capped{int32(e), level})
		}
	}
	slices.SortFunc(queue, func(a, b capped) int { return cmp.Compare(a.level, b.level) })
	return queue, body
}

func (q caps) next() int64 {
	if len(q) == 0 {
		return Unbounded
	}
	return q[0].level
}
