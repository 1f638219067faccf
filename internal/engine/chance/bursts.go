package chance

import (
	"cmp"
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/component"
)

// A Burst is a component of the (K,Delta)-core, where no shuffle has any edge in that core.
type Burst struct {
	Delta index.Delta
	K     int64
	// Component counts from 1 among the components of that core, in order of first edge.
	Component  int
	Edges      int
	Start, End index.Time
	MaxK       int64
	P          float64
	// Members lists its nodes in order of first edge.
	Members []index.Node
	// Group counts from 1 in order of the strongest burst. See [numberGroups].
	Group int
}

// A candidate is a burst that may yet lose to another view of the same edges.
type candidate struct {
	Burst
	strength float64
	edges    []index.Edge
}

// A core is the edges of one Δ that lie above chance, in time order, with their numbers.
type core struct {
	edges   []index.Edge
	numbers []int64
}

// candidates returns the components that lie above every shuffle, at each rung.
func (t *Test) candidates(ctx context.Context, rungs []Rung) ([]candidate, error) {
	const bytesPerHeldEdge = 160 // with its share of a candidate, and of the set of edges that are listed
	rungs = slices.DeleteFunc(slices.Clone(rungs), func(r Rung) bool { return r.Observed <= r.Shuffled })
	ladder := make([]index.Delta, len(rungs))
	for i, r := range rungs {
		ladder[i] = r.Delta
	}
	l := t.newLane(1)
	defer l.close()
	cores, held := make([]core, len(rungs)), int64(0)
	err := l.descend(ctx, t.observed(), ladder, func(rung int, edges []index.Edge, numbers []int64) error {
		c := &cores[rung]
		for i, number := range numbers {
			if number > rungs[rung].Shuffled {
				c.edges = append(c.edges, edges[i])
				c.numbers = append(c.numbers, number)
				held++
			}
		}
		return t.Budget.Fit("holding the edges that lie above chance", held*bytesPerHeldEdge)
	})
	if err != nil {
		return nil, err
	}
	var all []candidate
	for i, r := range rungs {
		all = append(all, cores[i].components(r)...)
	}
	return all, nil
}

// components divides a core into candidates.
func (c core) components(r Rung) []candidate {
	linker := component.NewLinker(r.Delta)
	labels := make([]uint32, len(c.edges))
	for i, e := range c.edges {
		labels[i] = linker.Add(e)
	}
	found := make([]candidate, linker.Count())
	ofLabel := linker.Finish()
	for i, e := range c.edges {
		id := int(ofLabel[labels[i]])
		into := &found[id]
		if into.Edges == 0 {
			into.Burst = Burst{Delta: r.Delta, K: r.Shuffled + 1, Component: id + 1, Start: e.T}
		}
		into.Edges++
		into.End = e.T
		into.MaxK = max(into.MaxK, c.numbers[i])
		into.strength = strength(into.MaxK, r.Shuffled)
		into.edges = append(into.edges, e)
	}
	return found
}

// choose lists each burst once, at the Δ where it is strongest. A candidate that shares an edge with a stronger one
// that is listed is the same burst, seen at another Δ.
func choose(ctx context.Context, candidates []candidate) ([]Burst, error) {
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(
			cmp.Compare(b.strength, a.strength), cmp.Compare(b.Edges, a.Edges),
			cmp.Compare(a.Delta, b.Delta), cmp.Compare(a.Component, b.Component),
		)
	})
	var bursts []Burst
	listed := map[index.Edge]bool{}
	for _, c := range candidates {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if slices.ContainsFunc(c.edges, func(e index.Edge) bool { return listed[e] }) {
			continue
		}
		isMember := map[index.Node]bool{}
		for _, e := range c.edges {
			listed[e] = true
			for _, node := range [2]index.Node{e.U, e.V} {
				if !isMember[node] {
					isMember[node] = true
					c.Members = append(c.Members, node)
				}
			}
		}
		bursts = append(bursts, c.Burst)
	}
	return bursts, numberGroups(ctx, bursts)
}
