package models

import (
	"iter"
	"slices"
)

// A graph is a set of pairs among a run's nodes. Loading one takes time for its pairs only, however many nodes the run
// has, so one graph serves for many small snapshots in turn.
type graph struct {
	pairs  []pair
	nodes  []int32 // those that have a pair
	degree []int32
	// A node's pairs are a linked list of ends. An end is twice a pair's position, plus 0 or 1 for the side.
	firstEnd, nextEnd []int32
}

const noEnd = -1

func newGraph(nodes int) *graph {
	return &graph{degree: make([]int32, nodes), firstEnd: slices.Repeat([]int32{noEnd}, nodes)}
}

// load replaces the graph's pairs. It keeps the slice.
func (g *graph) load(pairs []pair) {
	for _, node := range g.nodes {
		g.degree[node] = 0
		g.firstEnd[node] = noEnd
	}
	g.pairs, g.nodes, g.nextEnd = pairs, g.nodes[:0], g.nextEnd[:0]
	for i, p := range pairs {
		for side, node := range p {
			if g.degree[node] == 0 {
				g.nodes = append(g.nodes, node)
			}
			g.degree[node]++
			g.nextEnd = append(g.nextEnd, g.firstEnd[node])
			g.firstEnd[node] = int32(2*i + side)
		}
	}
}

// neighbours yields the position of each of a node's pairs, with the node at its other end.
func (g *graph) neighbours(node int32) iter.Seq2[int32, int32] {
	return func(yield func(position, other int32) bool) {
		for end := g.firstEnd[node]; end != noEnd; end = g.nextEnd[end] {
			if !yield(end/2, g.pairs[end/2][1-end%2]) {
				return
			}
		}
	}
}

// A core is the k-core of a graph, and stays that while pairs are removed. Its degrees count only the pairs left.
type core struct {
	*graph
	k   int64
	has []bool // each pair
	// pinned, if not nil, marks nodes that stay whatever their degree.
	pinned []bool
	// dropped lists the nodes that have left, in the order in which they did.
	dropped []int32
}

func newCore(nodes int, k int64) *core { return &core{graph: newGraph(nodes), k: k} }

// load makes it the core of some pairs.
func (c *core) load(pairs []pair) {
	c.graph.load(pairs)
	c.has = c.has[:0]
	for range pairs {
		c.has = append(c.has, true)
	}
	c.dropped = c.dropped[:0]
	for _, node := range c.nodes {
		if !c.holds(node) {
			c.dropped = append(c.dropped, node)
		}
	}
	c.peel(0)
}

// holds reports whether a node is in the core.
func (c *core) holds(node int32) bool { return int64(c.degree[node]) >= c.k || c.isPinned(node) }

func (c *core) isPinned(node int32) bool { return c.pinned != nil && c.pinned[node] }

// size returns the number of nodes in the core.
func (c *core) size() int { return len(c.nodes) - len(c.dropped) }

// members returns the nodes in the core.
func (c *core) members() []int32 {
	return slices.DeleteFunc(slices.Clone(c.nodes), func(node int32) bool { return !c.holds(node) })
}

// remove takes a pair out, and all that then falls out of the core.
func (c *core) remove(position int32) {
	peeled := len(c.dropped)
	c.unlink(position)
	c.peel(peeled)
}

// peel takes out the pairs of the dropped nodes from some position on, which may drop more.
func (c *core) peel(from int) {
	for i := from; i < len(c.dropped); i++ {
		for position := range c.neighbours(c.dropped[i]) {
			c.unlink(position)
		}
	}
}

func (c *core) unlink(position int32) {
	if !c.has[position] {
		return
	}
	c.has[position] = false
	for _, node := range c.pairs[position] {
		if int64(c.degree[node]) == c.k && !c.isPinned(node) {
			c.dropped = append(c.dropped, node)
		}
		c.degree[node]--
	}
}

// copyFrom makes it equal to a core that was loaded with the same pairs.
func (c *core) copyFrom(other *core) {
	copy(c.degree, other.degree)
	copy(c.has, other.has)
	c.dropped = append(c.dropped[:0], other.dropped...)
}
