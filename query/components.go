package query

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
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

	// Members lists its nodes in order of first edge, if asked for.
	Members []string
	// With a split, EdgesBy divides its edges. Pure says that they all have one value, and Value is then that.
	EdgesBy []int
	Pure    bool
	Value   string
}

// An Order is a way to sort components. Ties go by ID.
type Order uint8

// The orders.
const (
	ByEdges     Order = iota // most first
	ByStart                  // earliest first
	ByNodes                  // most first
	ByMaxK                   // highest first
	ByFrequency              // highest first, and those without one last
)

// ComponentOptions say which components to list, and what to tell of each.
type ComponentOptions struct {
	Order    Order
	MinEdges int
	// Limit, if above 0, is the most to list. It saves memory over breaking out of the loop.
	Limit   int
	Members bool
	By      Split
}

// Components lists the components of the selection. With [Selection.Nodes], they are those that hold one of the
// nodes, whole. It takes two passes over the edges, one more for members or a split, and memory for each component.
func (a *Answer) Components(ctx context.Context, o ComponentOptions) iter.Seq2[Component, error] {
	return iterate(func(emit func(Component) error) error {
		if o.Order > ByFrequency {
			return invalid.Errorf("there is no order %d", o.Order)
		}
		d, err := a.newDivider(o.By)
		if err != nil {
			return err
		}
		s, c, err := a.inComponents(ctx)
		if err != nil {
			return err
		}
		summaries, err := a.summarize(s, c, d)
		if err != nil {
			return err
		}
		summaries = slices.DeleteFunc(summaries, func(s summary) bool {
			return s.edges < max(1, o.MinEdges) || (len(a.nodes) > 0 && !s.holdsNode)
		})
		summaries = firstSorted(summaries, o.Limit, a.order(o.Order))
		details, err := a.detail(s, c, summaries, o.Members, d)
		if err != nil {
			return err
		}
		return emitEach(ctx, summaries, emit, func(s summary) (Component, error) { return a.describe(s, details[s.id], d) })
	})
}

// A summary is a component as far as a fixed size can tell.
type summary struct {
	id, edges, nodes int
	start, end       index.Time
	maxK             int64
	value            value
	holdsNode        bool
}

func frequency(clock index.Clock, edges int, start, end index.Time) float64 {
	if start == end {
		return math.NaN()
	}
	// Only the division rounds, so that equal frequencies tie.
	return float64(edges) * math.Round(1/clock.Seconds(1)) / float64(end.Since(start))
}

// A roster knows which nodes each component has had so far. It forgets those of components that have ended.
type roster struct {
	now  index.Time
	seen intmap.Map[struct{}]
}

func newRoster(c census) *roster {
	r := new(roster)
	r.seen.Expired = func(key uint64, _ *struct{}) bool { return c.ends[key>>32-1] < r.now }
	return r
}

// isNew notes that a node is in a component at a time.
func (r *roster) isNew(id int, node index.Node, t index.Time) bool {
	r.now = t
	_, known := r.seen.At(uint64(id)<<32 | uint64(node))
	return !known
}

// summarize returns a summary for each component of a census, which is empty if the stream leaves it out.
func (a *Answer) summarize(s stream, c census, d *divider) ([]summary, error) {
	const bytesPerComponent = 80
	if err := a.fit("components", len(c.ends), bytesPerComponent); err != nil {
		return nil, err
	}
	summaries, roster := make([]summary, len(c.ends)), newRoster(c)
	return summaries, s(func(b *batch) error {
		values, err := d.read(b)
		for i, e := range b.edges {
			s := &summaries[b.components[i]-1]
			var v value
			if values != nil {
				v = values[i]
			}
			if s.edges == 0 {
				s.id, s.start, s.value = b.components[i], e.T, v
			}
			s.edges, s.end, s.maxK, s.value = s.edges+1, e.T, max(s.maxK, b.numbers[i]), s.value.with(v)
			s.holdsNode = s.holdsNode || (len(a.nodes) > 0 && a.atNodes(e))
			for _, node := range [2]index.Node{e.U, e.V} {
				if roster.isNew(s.id, node, e.T) {
					s.nodes++
				}
			}
		}
		return err
	})
}

func (a *Answer) order(o Order) func(s, t summary) int {
	return func(s, t summary) int {
		first := 0
		switch o {
		case ByEdges:
			first = t.edges - s.edges
		case ByNodes:
			first = t.nodes - s.nodes
		case ByMaxK:
			first = cmp.Compare(t.maxK, s.maxK)
		case ByFrequency:
			first = cmp.Compare(frequency(a.Clock(), t.edges, t.start, t.end), frequency(a.Clock(), s.edges, s.start, s.end))
		}
		return cmp.Or(first, s.id-t.id)
	}
}

// firstSorted returns the first limit items in some order, or all if limit is not above 0. It reuses items.
func firstSorted[T any](items []T, limit int, compare func(a, b T) int) []T {
	if limit <= 0 || limit > len(items)/4 {
		slices.SortFunc(items, compare)
		return items[:min(len(items), cmp.Or(max(limit, 0), len(items)))]
	}
	best := items[:limit]
	slices.SortFunc(best, compare)
	for _, item := range items[limit:] {
		if compare(item, best[limit-1]) >= 0 {
			continue
		}
		if best = append(best, item); len(best) == 2*limit {
			slices.SortFunc(best, compare)
			best = best[:limit]
		}
	}
	slices.SortFunc(best, compare)
	return best[:limit]
}

// details are what a component has beyond its summary.
type details struct {
	members []index.Node
	edgesBy []int
}

// detail takes another pass for the details of some components, unless their summaries say all that is asked.
func (a *Answer) detail(s stream, c census, of []summary, members bool, d *divider) (map[int]*details, error) {
	all, bytes := map[int]*details{}, int64(0)
	for _, s := range of {
		if members || s.value == mixed {
			all[s.id] = &details{edgesBy: make([]int, d.entries())}
			bytes += int64(96 + 8*d.entries() + 8*s.nodes)
			if err := a.fit("components in detail", len(all), bytes/int64(len(all))); err != nil {
				return nil, err
			}
		}
	}
	if len(all) == 0 {
		return nil, nil
	}
	roster := newRoster(c)
	return all, s(func(b *batch) error {
		values, err := d.read(b)
		for i, e := range b.edges {
			into := all[b.components[i]]
			if into == nil {
				continue
			}
			if values != nil {
				into.edgesBy[d.entry(values[i])]++
			}
			for _, node := range [2]index.Node{e.U, e.V} {
				if members && roster.isNew(b.components[i], node, e.T) {
					into.members = append(into.members, node)
				}
			}
		}
		return err
	})
}

func (a *Answer) describe(s summary, more *details, d *divider) (c Component, err error) {
	c = Component{
		ID: s.id, Edges: s.edges, Nodes: s.nodes, Start: s.start, End: s.end, MaxK: s.maxK,
		Frequency: frequency(a.Clock(), s.edges, s.start, s.end),
	}
	if d != nil && s.value == mixed {
		c.EdgesBy = more.edgesBy
	} else if d != nil {
		c.Pure, c.Value, c.EdgesBy = true, d.texts[s.value], make([]int, d.entries())
		c.EdgesBy[d.entry(s.value)] = s.edges
	}
	if more != nil && more.members != nil {
		c.Members = make([]string, len(more.members))
	}
	for i := 0; i < len(c.Members) && err == nil; i++ {
		c.Members[i], err = a.view.Dictionary.ID(more.members[i])
	}
	return c, err
}
