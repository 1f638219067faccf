package query

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/invalid"
)

// A Component is a largest set of the selection's edges that chains of Δ-incident ones join.
type Component struct {
	// ID counts from 1 in order of first edge, before the selection's nodes or any option leave some out.
	ID           int
	Edges, Nodes int
	Start, End   index.Time
	MaxK         int64
	// Frequency is Edges ÷ (End − Start), per second where the clock has a unit. It is NaN if the two are equal.
	Frequency float64

	// With [ComponentOptions.Fit], K is the lowest k at which it fits, and ID is its id at that k.
	K int64
	// With [ComponentOptions.Shape], Pairs counts its different pairs of nodes, and HubShare is the share of its edges
	// that lie at its busiest node.
	Pairs    int
	HubShare float64

	// Members lists its nodes in order of first edge, if asked for.
	Members []string
	// With a split, EdgesBy divides its edges. Pure says that they all have one value, and Value is then that.
	EdgesBy []int
	Pure    bool
	Value   string
}

// An Order is a way to sort components. Ties go to the earlier start, and then to the lower K and ID.
type Order uint8

// The orders.
const (
	ByEdges Order = iota // most first
	ByStart              // earliest first
	ByNodes              // most first
	ByMaxK               // highest first
	// ByFrequency puts the highest first. Nothing is faster than a burst whose edges share one instant, so those lead,
	// largest first. A lone edge is no burst, and comes last.
	ByFrequency
)

// ComponentOptions say which components to list, and what to tell of each.
type ComponentOptions struct {
	Order Order
	// Reverse turns the order round, before Limit applies.
	Reverse            bool
	MinEdges, MinNodes int
	// Fit, if above 0, asks for size-restricted cores. A component with more than Fit nodes is replaced by its own
	// components at the next k, and so on until they fit or nothing is left. Each k takes three passes over the edges.
	Fit int
	// Limit, if above 0, is the most to list. It saves memory over breaking out of the loop.
	Limit   int
	Members bool
	Shape   bool
	By      Split
}

// Components lists the components of the selection. With [Selection.Nodes], they are those that hold one of the
// nodes, whole. It takes two passes over the edges, one more for members, shapes or a split, and memory for each
// component.
func (a *Answer) Components(ctx context.Context, o ComponentOptions) iter.Seq2[Component, error] {
	return iterate(func(emit func(Component) error) error {
		if o.Order > ByFrequency {
			return invalid.Errorf("there is no order %d", o.Order)
		}
		d, err := a.newDivider(o.By)
		if err != nil {
			return err
		}
		search := &componentSearch{answer: a, options: o, divider: d, details: map[componentKey]*details{}}
		find := search.findAll
		if o.Fit != 0 {
			find = search.findFitting
		}
		summaries, err := find(ctx)
		if err != nil {
			return err
		}
		named := &namer[summary]{answer: a, ctx: ctx, nodes: search.appendMembers}
		named.emit = func(s summary, names []string) error { return emit(search.describe(s, names)) }
		return named.addAll(summaries)
	})
}

// A componentSearch is the state of one call of [Answer.Components].
type componentSearch struct {
	answer  *Answer
	options ComponentOptions
	divider *divider

	details     map[componentKey]*details
	detailBytes int64
}

// findAll returns the components to list, in order, and gathers their details.
func (q *componentSearch) findAll(ctx context.Context) ([]summary, error) {
	s, c, err := q.answer.inComponents(ctx)
	if err != nil {
		return nil, err
	}
	summaries, err := q.answer.summarize(s, c, q.divider)
	if err != nil {
		return nil, err
	}
	summaries = slices.DeleteFunc(summaries, func(s summary) bool { return !q.wants(s) })
	summaries = firstSorted(summaries, q.options.Limit, q.compare)
	return summaries, q.gatherDetails(s, c, summaries)
}

// wants reports whether a component passes the filters. If it does not, no part of it does.
func (q *componentSearch) wants(s summary) bool {
	if s.edges < max(1, q.options.MinEdges) || s.nodes < q.options.MinNodes {
		return false
	}
	return len(q.answer.nodes) == 0 || s.holdsNode
}

// compare is negative if s is listed before t.
func (q *componentSearch) compare(s, t summary) int {
	if q.options.Reverse {
		s, t = t, s
	}
	first := 0
	switch q.options.Order {
	case ByEdges:
		first = t.edges - s.edges
	case ByNodes:
		first = t.nodes - s.nodes
	case ByMaxK:
		first = cmp.Compare(t.maxK, s.maxK)
	case ByFrequency:
		first = cmp.Compare(q.speed(t), q.speed(s))
		if s.start == s.end && t.start == t.end {
			first = t.edges - s.edges
		}
	}
	return cmp.Or(first, cmp.Compare(s.start, t.start), cmp.Compare(s.k, t.k), s.id-t.id)
}

// speed is the frequency by which a component is ranked, also if it has no duration.
func (q *componentSearch) speed(s summary) float64 {
	switch {
	case s.edges == 1:
		return 0
	case s.start == s.end:
		return math.Inf(1)
	}
	return frequency(q.answer.Clock(), s.edges, s.start, s.end)
}

func (q *componentSearch) describe(s summary, names []string) Component {
	c := Component{
		ID: s.id, Edges: s.edges, Nodes: s.nodes, Start: s.start, End: s.end, MaxK: s.maxK, K: s.k,
		Frequency: frequency(q.answer.Clock(), s.edges, s.start, s.end),
	}
	more := q.details[s.componentKey]
	if q.options.Shape {
		c.Pairs, c.HubShare = 1, 1
		if s.nodes > 2 {
			c.Pairs = more.shape.pairs
			c.HubShare = float64(more.shape.hubEdges) / float64(s.edges)
		}
	}
	switch d := q.divider; {
	case d == nil:
	case s.value == mixed:
		c.EdgesBy = more.edgesBy
	default:
		c.Pure, c.Value = true, d.texts[s.value]
		c.EdgesBy = make([]int, d.entries())
		c.EdgesBy[d.entry(s.value)] = s.edges
	}
	if q.options.Members {
		c.Members = slices.Clone(names)
	}
	return c
}

// appendMembers appends a component's nodes, if the options ask for them.
func (q *componentSearch) appendMembers(nodes []index.Node, s summary) []index.Node {
	if !q.options.Members {
		return nodes
	}
	return append(nodes, q.details[s.componentKey].members...)
}

// firstSorted returns the first limit items in some order, or all if limit is not above 0. It reuses items.
func firstSorted[T any](items []T, limit int, compare func(a, b T) int) []T {
	if limit <= 0 || limit > len(items) {
		limit = len(items)
	}
	if 4*limit >= len(items) {
		slices.SortFunc(items, compare)
		return items[:limit]
	}
	// Few are wanted. Collect those that beat the last of the best so far, and sort only when they have doubled.
	best := items[:limit]
	slices.SortFunc(best, compare)
	for _, item := range items[limit:] {
		if compare(item, best[limit-1]) >= 0 {
			continue
		}
		best = append(best, item)
		if len(best) == 2*limit {
			slices.SortFunc(best, compare)
			best = best[:limit]
		}
	}
	slices.SortFunc(best, compare)
	return best[:limit]
}
