package query

import (
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/component"
)

// A pureTally counts components by their value, as they come and go.
type pureTally struct {
	clock   index.Clock
	divider *divider
	entries []pureEntry
	mixed   int
	all     *pureEntry // of any values, if their frequency is asked for
}

type pureEntry struct {
	components, timed int // timed ones have a frequency
	// The sum of their frequencies, and what rounding has taken from it. Without that, a huge frequency that came and
	// went would wipe out the small ones.
	sum, lost float64
}

// newPureTally returns nil if there is nothing to count.
func newPureTally(clock index.Clock, d *divider, frequency bool) *pureTally {
	t := &pureTally{clock: clock, divider: d, entries: make([]pureEntry, d.entries())}
	if frequency {
		t.all = new(pureEntry)
	} else if d == nil {
		return nil
	}
	return t
}

// count adds a component, or with a sign of −1 takes it away.
func (t *pureTally) count(v value, edges int, start, end index.Time, sign int) {
	f := frequency(t.clock, edges, start, end)
	if t.all != nil {
		t.all.count(f, sign)
	}
	if v == mixed {
		t.mixed += sign
	} else if t.divider != nil {
		t.entries[t.divider.entry(v)].count(f, sign)
	}
}

func (e *pureEntry) count(frequency float64, sign int) {
	if e.components += sign; math.IsNaN(frequency) {
		return
	}
	term := float64(sign) * frequency
	sum := e.sum + term
	taken := sum - e.sum
	e.sum, e.lost = sum, e.lost+(e.sum-(sum-taken))+(term-taken) // Knuth's exact sum of two
	if e.timed += sign; e.timed == 0 {
		e.sum, e.lost = 0, 0
	}
}

// mean returns the mean frequency, or NaN if no component has one.
func (e *pureEntry) mean() float64 { return (e.sum + e.lost) / float64(e.timed) }

func (t *pureTally) report(shell *Shell) {
	if shell.Mixed = t.mixed; t.all != nil {
		shell.Frequency = t.all.mean()
	}
	for i, e := range t.entries {
		shell.By[i].Components, shell.By[i].Frequency = e.components, e.mean()
	}
}

// purityBytes is what a purity takes for an edge.
const purityBytes = 24

// purity follows a ladder's components as they grow, and reports on them to each shell.
type purity struct {
	tally  *pureTally
	ladder *component.Ladder
	values []value  // of each edge, and from then on of the component that it names
	sizes  []growth // likewise
	shells []Shell  // those still to be reported to
}

type growth struct{ edges, last int32 }

func (p *purity) count(first, sign int) {
	size := p.sizes[first]
	p.tally.count(p.values[first], int(size.edges), p.ladder.Time(first), p.ladder.Time(int(size.last)), sign)
}

func (p *purity) Begin(edge int) {
	p.sizes[edge] = growth{1, int32(edge)}
	p.count(edge, +1)
}

func (p *purity) Join(into, from int) {
	p.count(into, -1)
	p.count(from, -1)
	p.sizes[into] = growth{p.sizes[into].edges + p.sizes[from].edges, max(p.sizes[into].last, p.sizes[from].last)}
	p.values[into] = p.values[into].with(p.values[from])
	p.count(into, +1)
}

func (p *purity) Complete(component.Level) {
	highest := len(p.shells) - 1
	p.tally.report(&p.shells[highest])
	p.shells = p.shells[:highest]
}
