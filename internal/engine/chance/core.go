package chance

import (
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/component"
)

// A core is the edges whose numbers reach some k at one Δ, in time order, with their numbers.
type core struct {
	edges   []index.Edge
	numbers []int64
}

func (c *core) add(e index.Edge, number int64) {
	c.edges = append(c.edges, e)
	c.numbers = append(c.numbers, number)
}

// from returns the part of the core whose numbers reach k.
func (c core) from(k int64) (inner core) {
	for i, number := range c.numbers {
		if number >= k {
			inner.add(c.edges[i], number)
		}
	}
	return inner
}

// nodes returns the ends of the edges, in order of first edge.
func (c core) nodes() (nodes []index.Node) {
	seen := map[index.Node]bool{}
	for _, e := range c.edges {
		for _, node := range [2]index.Node{e.U, e.V} {
			if !seen[node] {
				seen[node] = true
				nodes = append(nodes, node)
			}
		}
	}
	return nodes
}

// components returns the core's components, in order of first edge.
func (c core) components(delta index.Delta) []core {
	linker := component.NewLinker(delta)
	labels := make([]uint32, len(c.edges))
	for i, e := range c.edges {
		labels[i] = linker.Add(e)
	}
	parts := make([]core, linker.Count())
	ofLabel := linker.Finish()
	for i, e := range c.edges {
		parts[ofLabel[labels[i]]].add(e, c.numbers[i])
	}
	return parts
}

// candidates divides the core that lies just above chance into bursts.
//
// Most of its components are bursts as they stand. But a group that acts in a busy hour is joined there to a crowd
// that barely passes. Such a component is looked at again at higher k, until the crowd has fallen away.
func (c core) candidates(r Rung) (found []candidate) {
	settled := map[index.Edge]bool{}
	for k, crowded := r.Shuffled+1, true; crowded; k += max(1, k/8) { // in strides where k is large, as for trusses
		c, crowded = c.from(k), false
		for i, part := range c.components(r.Delta) {
			if settled[part.edges[0]] {
				continue
			}
			if part.isCrowded(k, r) {
				crowded = true
				continue
			}
			for _, e := range part.edges {
				settled[e] = true
			}
			found = append(found, part.candidate(r, k, i+1))
		}
	}
	return found
}

// isCrowded reports whether over a third of the nodes of a component at k are gone halfway from chance to its peak.
func (c core) isCrowded(k int64, r Rung) bool {
	halfway := (r.Shuffled + 1 + slices.Max(c.numbers)) / 2
	return halfway > k && 3*len(c.from(halfway).nodes()) < 2*len(c.nodes())
}

// candidate describes a component, given its k and its id there.
func (c core) candidate(r Rung, k int64, id int) candidate {
	b := Burst{
		Delta: r.Delta, K: k, Component: id, Edges: len(c.edges),
		Start: c.edges[0].T, End: c.edges[len(c.edges)-1].T, MaxK: slices.Max(c.numbers), Members: c.nodes(),
	}
	return candidate{Burst: b, strength: strength(b.MaxK, r.Shuffled), edges: c.edges}
}
