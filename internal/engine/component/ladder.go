package component

import (
	"cmp"
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// LadderBytes bounds the memory that a [Ladder] takes for an edge, with its nodes. LadderEdges is the most edges
// it can hold.
const (
	LadderBytes = 112
	LadderEdges = 1<<31 - 2
)

// A Ladder finds the components of the edges with number at least k, for every k in one pass.
//
// At each end, an edge is linked to the last edge before it whose number is as high, and to the first after it whose
// number is higher. Two edges that are consecutive at a node for some k have only lower numbers between them, so one
// of those links joins them. Adding edges with their links from the highest number down therefore builds every k's
// components in turn.
type Ladder struct {
	delta  index.Delta
	edges  []linkedEdge // from 1, so that end 0 can mean none
	nodes  intmap.Map[nodeState]
	levels intmap.Map[Level]
}

// A linkedEdge is an edge with its links at both sides. A link names an end: twice an edge's position, plus a side.
type linkedEdge struct {
	t             index.Time
	k             int64
	before, after [2]uint32
}

// A nodeState is what is known of a node so far.
type nodeState struct {
	end  uint32     // its latest
	t    index.Time // of that end
	maxK int64      // the highest number among its edges
}

// A Level describes the edges whose number is at least K.
type Level struct {
	K                                    int64
	ShellEdges, Edges, Nodes, Components int
}

// NewLadder returns an empty ladder with room for some edges and nodes.
func NewLadder(delta index.Delta, edges, nodes int) *Ladder {
	return &Ladder{delta: delta, edges: slab.Make[linkedEdge](1, edges+1), nodes: intmap.WithRoom[nodeState](nodes)}
}

// Len returns the number of edges added.
func (l *Ladder) Len() int { return len(l.edges) - 1 }

// Time returns the time of an edge. Edges count from 0 as they were added.
func (l *Ladder) Time(edge int) index.Time { return l.edges[edge+1].t }

// Add takes the next edges with their numbers.
func (l *Ladder) Add(edges []index.Edge, numbers []int64) {
	const group = 128
	for i, e := range edges {
		if i%group == 0 {
			l.nodes.Expect(edges[i:min(i+group, len(edges))])
		}
		l.add(e, numbers[i])
	}
}

func (l *Ladder) add(e index.Edge, k int64) {
	added := linkedEdge{t: e.T, k: k}
	for side, node := range [2]index.Node{e.U, e.V} {
		p, _ := l.nodes.At(uint64(node))
		end := uint32(2*len(l.edges) + side)
		// From a node's latest edge, the links to earlier edges lead through ever higher numbers, like a stack.
		for top := p.end; top != 0 && e.T.Since(p.t) <= l.delta; {
			r := &l.edges[top/2]
			if e.T.Since(r.t) > l.delta {
				break
			}
			if r.k >= k {
				added.before[side] = top
				break
			}
			r.after[top%2] = end
			top = r.before[top%2]
		}
		*p = nodeState{end: end, t: e.T, maxK: max(p.maxK, k)}
	}
	l.edges = append(l.edges, added)
	level, _ := l.levels.At(uint64(k))
	level.ShellEdges++
}

// A Watcher follows the components as they grow. A component is named by its first edge.
type Watcher interface {
	// Begin announces a component of one edge.
	Begin(edge int)
	// Join says that a component has become part of another.
	Join(into, from int)
	// Complete says that the components of a level are all there.
	Complete(Level)
}

// Climb returns one level for each number that some edge has, lowest first. The watcher, which may be nil, sees
// them built, highest first.
func (l *Ladder) Climb(ctx context.Context, watcher Watcher) ([]Level, error) {
	levels, order := l.sort()
	parent := forest(slab.Make[uint32](len(l.edges), len(l.edges)))
	var sum Level
	for i := len(levels) - 1; i >= 0; i-- {
		level := &levels[i]
		for n, e := range order[sum.Edges : sum.Edges+level.ShellEdges] {
			if n%(1<<16) == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			joins := l.attach(e, parent, watcher)
			sum.Components += 1 - joins
		}
		sum.Edges += level.ShellEdges
		sum.Nodes += level.Nodes
		level.Edges, level.Nodes, level.Components = sum.Edges, sum.Nodes, sum.Components
		if watcher != nil {
			watcher.Complete(*level)
		}
	}
	return levels, nil
}

// attach adds an edge to the forest and returns how many joins that makes.
func (l *Ladder) attach(e uint32, parent forest, watcher Watcher) (joins int) {
	parent[e] = e
	if watcher != nil {
		watcher.Begin(int(e - 1))
	}
	r, root := &l.edges[e], e
	for _, end := range [4]uint32{r.before[0], r.before[1], r.after[0], r.after[1]} {
		if end == 0 {
			continue
		}
		other := parent.root(end / 2)
		if other == root {
			continue
		}
		root, other = min(root, other), max(root, other)
		parent[other] = root
		joins++
		if watcher != nil {
			watcher.Join(int(root-1), int(other-1))
		}
	}
	return joins
}

// sort returns the levels, lowest first and each with the nodes that first appear in it, and the edges, highest
// number first and then in time order.
func (l *Ladder) sort() ([]Level, []uint32) {
	for _, p := range l.nodes.All() {
		level, _ := l.levels.At(uint64(p.maxK))
		level.Nodes++
	}
	levels := make([]Level, 0, l.levels.Len())
	for k, level := range l.levels.All() {
		level.K = int64(k)
		levels = append(levels, *level)
	}
	slices.SortFunc(levels, func(a, b Level) int { return cmp.Compare(a.K, b.K) })

	var next intmap.Map[int]
	total := 0
	for _, level := range slices.Backward(levels) {
		cursor, _ := next.At(uint64(level.K))
		*cursor = total
		total += level.ShellEdges
	}
	order := slab.Make[uint32](total, total)
	for e := 1; e < len(l.edges); e++ {
		cursor, _ := next.At(uint64(l.edges[e].k))
		order[*cursor] = uint32(e)
		*cursor++
	}
	return levels, order
}
