package edgelist

import (
	"strconv"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/message"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/times"
)

// A part is what came of some consecutive rows.
type part struct {
	batch feed.Batch
	lines []int          // of each edge
	span  index.Interval // of the edges, once measured

	hours    times.Hours
	leftOut  int64 // rows
	badRows  int64
	skipped  []*message.LineError // the first few of them
	failure  *message.LineError   // the row at which parsing stopped
	warnings warnings
}

func (p *part) reset() {
	p.batch.Reset()
	p.batch.Decimals = 0
	*p = part{batch: p.batch, lines: p.lines[:0]}
}

func (p *part) measure() {
	span := noSpan
	for _, e := range p.batch.Edges {
		span.From, span.To = min(span.From, e.T), max(span.To, e.T)
	}
	p.span = span
}

// align returns a time in the batch's ticks, after making those finer if the time needs it. If either does
// not fit, it reports false and changes nothing.
func (p *part) align(ticks int64, decimals int) (index.Time, bool) {
	finer := decimals - p.batch.Decimals
	if finer <= 0 {
		return times.Refine(index.Time(ticks), -finer)
	}
	p.measure()
	if _, fits := refineSpan(p.span, finer); !fits {
		return 0, false
	}
	for i := range p.batch.Edges {
		p.batch.Edges[i].T *= index.Time(times.PowersOfTen[finer])
	}
	p.batch.Decimals = decimals
	return index.Time(ticks), true
}

// timeText returns the time of a row as a number.
func (p *part) timeText(row int) string {
	return index.Clock{Decimals: p.batch.Decimals}.FormatTime(p.batch.Edges[row].T)
}

func (p *part) id(n index.Node) string {
	if n < feed.FirstNamed {
		return strconv.Itoa(int(n))
	}
	return string(p.batch.Name(n))
}
