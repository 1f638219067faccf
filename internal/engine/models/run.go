package models

import (
	"context"
	"slices"
	"sort"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
)

// A run is one model at work on one network. Its nodes count from 0 in order of first edge.
type run struct {
	Job
	ctx  context.Context
	emit func(Set) error

	edges       []edge
	names       []index.Node // what the caller calls each node
	first, last index.Time   // the interval, with its open ends closed
}

// A pair is two nodes.
type pair [2]int32

type edge struct {
	pair
	t index.Time
}

func newRun(ctx context.Context, job Job, emit func(Set) error) *run {
	r := &run{Job: job, ctx: ctx, emit: emit, first: job.Interval.From, last: job.Interval.To}
	earliest := job.Earliest(job.Interval)
	lo := sort.Search(len(job.Edges), func(i int) bool { return job.Edges[i].T >= earliest })
	hi := sort.Search(len(job.Edges), func(i int) bool { return job.Edges[i].T > job.Interval.To })
	if lo >= hi {
		return r
	}
	if r.first == index.MinTime {
		r.first = job.Edges[lo].T
	}
	if r.last == index.MaxTime {
		r.last = max(r.first, job.Edges[hi-1].T)
	}

	var numbers intmap.Map[int32]
	number := func(node index.Node) int32 {
		n, found := numbers.At(uint64(node))
		if !found {
			*n = int32(len(r.names))
			r.names = append(r.names, node)
		}
		return *n
	}
	r.edges = make([]edge, hi-lo)
	for i, e := range job.Edges[lo:hi] {
		r.edges[i] = edge{pair{number(e.U), number(e.V)}, e.T}
	}
	return r
}

// nodes returns how many there are.
func (r *run) nodes() int { return len(r.names) }

// poll reports progress, and returns an error if the work is no longer wanted.
func (r *run) poll(done, total int) error {
	if r.Progress != nil {
		r.Progress(int64(done), int64(total))
	}
	return r.ctx.Err()
}

// pollOften is poll for a loop whose steps may be tiny. It reports only some of them.
func (r *run) pollOften(done, total int) error {
	const mostReports = 1000
	if done%(total/mostReports+1) != 0 {
		return r.ctx.Err()
	}
	return r.poll(done, total)
}

// found emits a set, unless it is empty. The nodes may come in any order, and are not kept.
func (r *run) found(k int64, in index.Interval, nodes []int32) error {
	if len(nodes) == 0 {
		return nil
	}
	set := Set{K: k, Start: in.From, End: in.To, Size: len(nodes)}
	if r.Members {
		sorted := slices.Clone(nodes)
		slices.Sort(sorted)
		set.Nodes = r.named(sorted)
	}
	if err := r.ctx.Err(); err != nil {
		return err
	}
	return r.emit(set)
}

func (r *run) named(nodes []int32) []index.Node {
	names := make([]index.Node, len(nodes))
	for i, node := range nodes {
		names[i] = r.names[node]
	}
	return names
}

// whole returns the times of the question.
func (r *run) whole() index.Interval { return index.Interval{From: r.first, To: r.last} }

// numberPairs returns the different pairs of nodes, and the position among them of each edge's pair.
func (r *run) numberPairs() (pairs []pair, ofEdge []int32) {
	var numbers intmap.Map[int32]
	ofEdge = make([]int32, len(r.edges))
	for i, e := range r.edges {
		n, found := numbers.At(intmap.Pair(index.Node(e.pair[0]), index.Node(e.pair[1])))
		if !found {
			*n = int32(len(pairs))
			pairs = append(pairs, e.pair)
		}
		ofEdge[i] = *n
	}
	return pairs, ofEdge
}

// marked returns the positions that are true.
func marked(marks []bool) (positions []int32) {
	for i, mark := range marks {
		if mark {
			positions = append(positions, int32(i))
		}
	}
	return positions
}

// groups holds a list of items for each of the keys 0, 1, 2 and so on, all in one slice.
type groups[T any] struct {
	items  []T
	starts []int32 // of each key's items, and then their number
}

// groupBy collects what list passes to add, and keeps the order within a key. It calls list twice.
func groupBy[T any](keys int, list func(add func(key int32, item T))) groups[T] {
	starts := make([]int32, keys+1)
	list(func(key int32, _ T) { starts[key+1]++ })
	for key := range keys {
		starts[key+1] += starts[key]
	}
	items := make([]T, starts[keys])
	next := slices.Clone(starts)
	list(func(key int32, item T) {
		items[next[key]] = item
		next[key]++
	})
	return groups[T]{items, starts}
}

func (g groups[T]) of(key int32) []T { return g.items[g.starts[key]:g.starts[key+1]] }
