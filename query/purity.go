package query

import (
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/component"
)

// A pureTally counts components by their value, as they come and go.
type pureTally struct {
	clock     index.Clock
	divider   *divider
	entries   []pureEntry
	mixed     int
	all       pureEntry // of any values
	frequency bool      // that of all is asked for
}

type pureEntry struct {
	components, timed int // timed ones have a frequency
	// The sum of their frequencies, and what rounding has taken from it. Without that, a huge frequency that came and
	// went would wipe out the small ones.
	sum, lost float64
}

func newPureTally(clock index.Clock, d *divider, frequency bool) *pureTally {
	return &pureTally{clock: clock, divider: d, entries: make([]pureEntry, d.entries()), frequency: frequency}
}

// count adds a component, or with a sign of −1 takes it away.
func (t *pureTally) count(v value, edges int, start, end index.Time, sign int) {
	f := frequency(t.clock, edges, start, end)
	t.all.count(f, sign)
	if v == mixed {
		t.mixed += sign
	} else if t.divider != nil {
		t.entries[t.divider.entry(v)].count(f, sign)
	}
}

func (e *pureEntry) count(frequency float64, sign int) {
	e.components += sign
	if math.IsNaN(frequency) {
		return
	}
	term := float64(sign) * frequency
	sum := e.sum + term
	taken := sum - e.sum
	e.lost = e.lost + (e.sum - (sum - taken)) + (term - taken) // Knuth's exact sum of two
	e.sum = sum
	e.timed += sign
	if e.timed == 0 {
		e.sum, e.lost = 0, 0
	}
}

// mean returns the mean frequency, or NaN if no component has one.
func (e *pureEntry) mean() float64 { return (e.sum + e.lost) / float64(e.timed) }

func (t *pureTally) report(shell *Shell) {
	shell.Components, shell.Mixed = t.all.components, t.mixed
	if t.frequency {
		shell.Frequency = t.all.mean()
	}
	for i, e := range t.entries {
		shell.By[i].Components, shell.By[i].Frequency = e.components, e.mean()
	}
}

// purityBytes is what a purity takes for an edge.
const purityBytes = 32

// purity follows a ladder's components as they grow, and reports on them to each shell.
type purity struct {
	tally  *pureTally
	ladder *component.Ladder
	parts  []growth // each edge, and from then on the component that it names
	shells []Shell  // those still to be reported to
}

// A growth is a component as far as it has grown.
type growth struct {
	edges, last int32
	value       value
	counts      bool // it holds a selected node, or there are none
}

func (p *purity) count(first, sign int) {
	if part := p.parts[first]; part.counts {
		p.tally.count(part.value, int(part.edges), p.ladder.Time(first), p.ladder.Time(int(part.last)), sign)
	}
}

func (p *purity) Begin(edge int) { p.count(edge, +1) }

func (p *purity) Join(into, from int) {
	p.count(into, -1)
	p.count(from, -1)
	a, b := p.parts[into], p.parts[from]
	p.parts[into] = growth{
		edges:  a.edges + b.edges,
		last:   max(a.last, b.last),
		value:  a.value.with(b.value),
		counts: a.counts || b.counts,
	}
	p.count(into, +1)
}

func (p *purity) Complete(component.Level) {
	highest := len(p.shells) - 1
	p.tally.report(&p.shells[highest])
	p.shells = p.shells[:highest]
}
