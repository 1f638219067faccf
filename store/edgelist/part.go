package edgelist

import (
	"strconv"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A part is what came of some consecutive rows.
type part struct {
	batch feed.Batch
	lines []int          // of each edge
	span  index.Interval // of the edges, once measured

	badRows  int64
	skipped  []*RowError // the first few of them
	failure  *RowError   // the row at which parsing stopped
	warnings [warningKinds]sighting
}

// A warning is something odd about a cell, which is reported once for each file.
type warning int

const (
	roundedID warning = iota
	exponentID
	listID
	floatID
	missingID
	roundedTime
	westernText
	escapedCell
	commentedRow
	repeatedHeader
	warningKinds
)

var warningTexts = [warningKinds]string{
	roundedID:      "warning: a spreadsheet has probably rounded the id %s, and may have merged different nodes",
	exponentID:     "warning: the id %s is not the same node as that number written out",
	listID:         "warning: the id %s looks like a list, but is read as one node; write a row for each of its items",
	floatID:        "warning: the id %s is not the same node as the one without .0",
	missingID:      "warning: the id %s may stand for a missing value, but is read as a node",
	roundedTime:    "warning: a spreadsheet has probably rounded the time %s",
	westernText:    "text that is not UTF-8 is read as Windows-1252, which gives %s; --encoding names another",
	escapedCell:    "removing the apostrophe that guards cells such as %s against spreadsheets; --raw keeps it",
	commentedRow:   "skipping rows such as the one that starts with %s as comments; --comment none reads them",
	repeatedHeader: "skipping repeats of the header, which starts with %s",
}

func (p *part) warn(kind warning, line int, text []byte) {
	if p.warnings[kind].line == 0 {
		p.warnings[kind] = sighting{line, string(text)}
	}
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
		return refine(index.Time(ticks), -finer)
	}
	p.measure()
	if _, fits := refineSpan(p.span, finer); !fits {
		return 0, false
	}
	for i := range p.batch.Edges {
		p.batch.Edges[i].T *= index.Time(powersOfTen[finer])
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
