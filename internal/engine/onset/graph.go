package onset

import (
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// A graph holds the edges of a window that are still in play, with nodes that are numbered densely.
type graph struct {
	links  []link  // in time order
	degree []int32 // of each node, in links
	visits []lastVisit
}

type link struct {
	u, v int32
	at   int32 // its position in the window
}

// build takes the edges whose grade is above 0, and gives the grade 0 to the whole body.
func (g *graph) build(w peel.Window) {
	var highest index.Node
	g.links = slab.Resize(g.links, len(w.Edges))[:0]
	for i, e := range w.Edges {
		if w.Numbers[i] > 0 {
			g.links = append(g.links, link{int32(e.U), int32(e.V), int32(i)})
			highest = max(highest, e.U, e.V)
		}
	}
	clear(w.Numbers[w.Lo:w.Hi])

	nodes := int(highest) + 1
	if nodes > 4*len(g.links) {
		nodes = g.renumber()
	}
	g.degree = slab.Zeroed(g.degree, nodes)
	for _, l := range g.links {
		g.degree[l.u]++
		g.degree[l.v]++
	}
}

// renumber numbers the nodes as they come, and returns how many there are.
func (g *graph) renumber() int {
	var numbers intmap.Map[int32]
	numberOf := func(node int32) int32 {
		number, found := numbers.At(uint64(uint32(node)))
		if !found {
			*number = int32(numbers.Len() - 1)
		}
		return *number
	}
	for i := range g.links {
		l := &g.links[i]
		l.u, l.v = numberOf(l.u), numberOf(l.v)
	}
	return numbers.Len()
}

// A lastVisit is what splitting into chains remembers of a node.
type lastVisit struct {
	time  index.Time
	chain int32 // plus 1
}

// copyOf makes it a copy of another graph. Like splitIntoChains, it returns the old node of each.
func (g *graph) copyOf(from *graph, nodes []int32) []int32 {
	g.links = slab.Resize(g.links, len(from.links))
	copy(g.links, from.links)
	g.degree = append(g.degree[:0], from.degree...)
	nodes = slab.Resize(nodes, len(g.degree))
	for i := range nodes {
		nodes[i] = int32(i)
	}
	return nodes
}

// splitIntoChains makes it a copy of another graph in which a node starts anew after each gap wider than delta. The new
// nodes are numbered as they begin, so what is close in time is close in memory. It returns the old node of each.
func (g *graph) splitIntoChains(from *graph, w peel.Window, delta index.Delta, nodes []int32) []int32 {
	visits := slab.Zeroed(g.visits, len(from.degree))
	degree := slab.Zeroed(g.degree, 2*len(from.links)+1)
	nodes = slab.Resize(nodes, len(degree))
	var chains int32
	chainOf := func(node int32, t index.Time) int32 {
		v := &visits[node]
		fresh := count(v.chain == 0) | count(t.Since(v.time) > delta)
		nodes[chains] = node
		chains += fresh
		v.chain += (chains - v.chain) & -fresh // the new chain if it is fresh, and else the old one
		v.time = t
		degree[v.chain-1]++
		return v.chain - 1
	}
	g.links = slab.Resize(g.links, len(from.links))
	for i, l := range from.links {
		t := w.Edges[l.at].T
		g.links[i] = link{chainOf(l.u, t), chainOf(l.v, t), l.at}
	}
	g.visits, g.degree = visits, degree[:chains]
	return nodes[:chains]
}

// thin drops the body's links at nodes with fewer than least links, for as long as a pass drops many.
func (g *graph) thin(w peel.Window, least int) {
	for before := math.MaxInt; len(g.links) < before-before/8; {
		before = len(g.links)
		kept := 0
		for _, l := range g.links {
			drop := count(int(min(g.degree[l.u], g.degree[l.v])) < least) & count(inBody(w.Lo, w.Hi, l.at))
			g.degree[l.u] -= drop
			g.degree[l.v] -= drop
			g.links[kept] = l
			kept += int(1 - drop)
		}
		g.links = g.links[:kept]
	}
}

// inBody reports whether a position lies from lo up to, but not including, hi.
func inBody(lo, hi int, at int32) bool { return uint(int(at)-lo) < uint(hi-lo) }
