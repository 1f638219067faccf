package query

import (
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
)

// A componentKey names a component. Its k is 0 unless components of several k are listed together.
type componentKey struct {
	k  int64
	id int
}

// A summary is what can be told of a component in a fixed amount of memory.
type summary struct {
	componentKey
	edges, nodes int
	start, end   index.Time
	maxK         int64
	value        value
	holdsNode    bool // one of the selection's
}

const bytesPerSummary = 88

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
	seen intmap.Map[struct{}] // a key holds a component's id in its upper half, and a node in its lower
}

func newRoster(c census) *roster {
	r := new(roster)
	r.seen.Expired = func(key uint64, _ *struct{}) bool {
		id := key >> 32
		return c.ends[id-1] < r.now
	}
	return r
}

// add notes that a node is in a component at a time, and reports whether it is new there.
func (r *roster) add(id int, node index.Node, t index.Time) (isNew bool) {
	r.now = t
	_, known := r.seen.At(uint64(id)<<32 | uint64(node))
	return !known
}

// summarize returns a summary for each component of a census, which is empty if the stream leaves it out.
func (a *Answer) summarize(edges stream, c census, d *divider) ([]summary, error) {
	if err := a.fit("components", len(c.ends), bytesPerSummary); err != nil {
		return nil, err
	}
	summaries := make([]summary, len(c.ends))
	roster := newRoster(c)
	err := edges(func(b *batch) error {
		values, err := d.read(b)
		if err != nil {
			return err
		}
		for i, e := range b.edges {
			var v value
			if values != nil {
				v = values[i]
			}
			s := &summaries[b.components[i]-1]
			if s.edges == 0 {
				s.id, s.start, s.value = b.components[i], e.T, v
			}
			s.edges++
			s.end = e.T
			s.maxK = max(s.maxK, b.numbers[i])
			s.value = s.value.with(v)
			if len(a.nodes) > 0 && a.atNodes(e) {
				s.holdsNode = true
			}
			for _, node := range [2]index.Node{e.U, e.V} {
				isNew := roster.add(s.id, node, e.T)
				if isNew {
					s.nodes++
				}
			}
		}
		return nil
	})
	return summaries, err
}
