package index

import (
	"cmp"
	"math"
	"slices"
)

// A Node is the number that stands for a node's id. Numbers need not be dense.
type Node uint32

// An Edge joins two different nodes at one time. It is undirected; U and V keep the order in which its
// ends were written.
type Edge struct {
	U, V Node
	T    Time
}

// A Time is a count of a [Clock]'s ticks.
type Time int64

// The earliest and the latest time.
const (
	MinTime Time = math.MinInt64
	MaxTime Time = math.MaxInt64
)

// A Delta is a distance between two times, in ticks. It is unsigned, so that the distance between any
// two times fits.
type Delta uint64

// Inf is the Δ within which all times lie.
const Inf Delta = math.MaxUint64

// Since returns the distance from an earlier time to t. The result is meaningless if earlier > t.
func (t Time) Since(earlier Time) Delta { return Delta(t - earlier) }

// Plus returns t + d, or [MaxTime] where that would overflow.
func (t Time) Plus(d Delta) Time {
	if d >= MaxTime.Since(t) {
		return MaxTime
	}
	return t + Time(d)
}

// Minus returns t − d, or [MinTime] where that would overflow.
func (t Time) Minus(d Delta) Time {
	if d >= t.Since(MinTime) {
		return MinTime
	}
	return t - Time(d)
}

// Mul returns n·d, or [Inf] where that would overflow.
func (d Delta) Mul(n uint64) Delta {
	if n != 0 && d > Inf/Delta(n) {
		return Inf
	}
	return d * Delta(n)
}

// An Interval holds the times from From to To, both included. It is empty if From > To.
type Interval struct {
	From, To Time
}

// Always returns the interval that holds every time.
func Always() Interval { return Interval{MinTime, MaxTime} }

// Contains reports whether t lies in the interval.
func (i Interval) Contains(t Time) bool { return i.From <= t && t <= i.To }

// Sort puts edges in time order. Edges with the same time keep their order.
func Sort(edges []Edge) { slices.SortStableFunc(edges, byTime) }

// IsSorted reports whether edges are in time order.
func IsSorted(edges []Edge) bool { return slices.IsSortedFunc(edges, byTime) }

func byTime(a, b Edge) int { return cmp.Compare(a.T, b.T) }
