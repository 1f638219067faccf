package query

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/invalid"
)

// findFitting is like findAll for size-restricted cores. It raises k for as long as some component is too large, and
// at each k looks only within the components that were too large before.
func (q *componentSearch) findFitting(ctx context.Context) ([]summary, error) {
	a := q.answer
	if q.options.Fit < 2 {
		return nil, invalid.Errorf("{fit} is %d, but a component has at least 2 nodes", q.options.Fit)
	}
	if a.selection.Shell {
		return nil, invalid.Errorf("{fit} raises k, and {shell} holds it fixed: give only one of them")
	}
	edges, c, err := a.inComponents(ctx)
	if err != nil {
		return nil, err
	}
	base, err := a.findLayer(ctx)
	if err != nil {
		return nil, err
	}

	var found []summary
	for k := max(base.least, a.selection.Kind.Least()); ; {
		fitting, tooLarge, err := q.divideBySize(edges, c, k)
		if err != nil {
			return nil, err
		}
		found = append(found, fitting...)
		if err := a.fit("components", len(found), 2*bytesPerSummary); err != nil {
			return nil, err
		}
		if len(tooLarge) == 0 {
			break
		}
		inside, lowest, err := a.edgesIn(edges, tooLarge)
		if err != nil {
			return nil, err
		}
		k = lowest + 1 // no lower k takes an edge from them
		edges, c, err = a.inComponentsAt(ctx, base, k)
		if err != nil {
			return nil, err
		}
		edges = edges.where(func(b *batch, i int) bool { return inside.has(b.positions[i]) })
	}
	found = firstSorted(found, q.options.Limit, q.compare)
	return found, q.gatherDetailsAtEachK(ctx, base, found)
}

// divideBySize returns the wanted components at some k: the summaries of those that fit, and the ids of the others.
func (q *componentSearch) divideBySize(edges stream, c census, k int64) (fitting []summary, tooLarge map[int]bool, _ error) {
	summaries, err := q.answer.summarize(edges, c, q.divider)
	if err != nil {
		return nil, nil, err
	}
	tooLarge = map[int]bool{}
	for _, s := range summaries {
		switch {
		case !q.wants(s):
		case s.nodes > q.options.Fit:
			tooLarge[s.id] = true
		default:
			s.k = k
			fitting = append(fitting, s)
		}
	}
	return fitting, tooLarge, nil
}

// edgesIn returns the edges of some components, and the lowest of their numbers.
func (a *Answer) edgesIn(edges stream, components map[int]bool) (inside positionSet, lowest int64, err error) {
	inside = make(positionSet, a.span.Hi/64+1)
	lowest = math.MaxInt64
	err = edges(func(b *batch) error {
		for i, id := range b.components {
			if components[id] {
				inside.add(b.positions[i])
				lowest = min(lowest, b.numbers[i])
			}
		}
		return nil
	})
	return inside, lowest, err
}

// inComponentsAt streams the edges of a layer whose numbers reach k, with the components that they form.
func (a *Answer) inComponentsAt(ctx context.Context, base *layer, k int64) (stream, census, error) {
	higher := *base
	higher.least = k
	edges := a.scan(ctx, &higher)
	c, err := a.takeCensus(edges)
	return c.numbered(edges), c, err
}

func (q *componentSearch) gatherDetailsAtEachK(ctx context.Context, base *layer, summaries []summary) error {
	byK := map[int64][]summary{}
	for _, s := range summaries {
		if q.needsDetails(s) {
			byK[s.k] = append(byK[s.k], s)
		}
	}
	for _, k := range slices.Sorted(maps.Keys(byK)) {
		edges, c, err := q.answer.inComponentsAt(ctx, base, k)
		if err != nil {
			return err
		}
		if err := q.gatherDetails(edges, c, byK[k]); err != nil {
			return err
		}
	}
	return nil
}

// A positionSet has a bit for each position of an edge.
type positionSet []uint64

func (s positionSet) add(position int)      { s[position/64] |= 1 << (position % 64) }
func (s positionSet) has(position int) bool { return s[position/64]&(1<<(position%64)) != 0 }
