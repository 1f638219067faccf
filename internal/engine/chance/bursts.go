package chance

import (
	"cmp"
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/index"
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
		for i, number := range numbers {
			if number > rungs[rung].Shuffled {
				cores[rung].add(edges[i], number)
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
		all = append(all, cores[i].candidates(r)...)
	}
	return all, nil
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
		for _, e := range c.edges {
			listed[e] = true
		}
		bursts = append(bursts, c.Burst)
	}
	return bursts, numberGroups(ctx, bursts)
}
