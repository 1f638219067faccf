package output

import (
	"strings"

	"github.com/kdelta-db/kdelta/index"
)

const (
	wideGap, narrowGap = 2, 1 // between two columns
	narrowestText      = 10   // text is not shortened below this
	narrowestName      = 20   // nor is the name above a column of numbers
)

// A layout shares a terminal's width among the columns of an aligned table.
type layout struct {
	columns []alignedColumn
	limit   int // the terminal's width, or 0
	gap     int
}

type alignedColumn struct {
	Column
	right    bool // cells are numbers, and align on the right
	whole    int  // the widest cell; for floats, only its part before the point
	fraction int  // the widest part of a float from the point on
	width    int  // as chosen by fit
}

func newLayout(columns []Column, clock index.Clock, limit int) layout {
	l := layout{limit: limit}
	for _, column := range columns {
		column.Name = Printable(column.Name)
		dates := column.Kind == Time && clock.Unit != index.Step
		l.columns = append(l.columns, alignedColumn{Column: column, right: !isText(column.Kind) && !dates})
	}
	return l
}

func (l *layout) header() []string {
	names := make([]string, len(l.columns))
	for i, column := range l.columns {
		names[i] = column.Name
	}
	return names
}

// fit sets each column's width, taking from the widest text first. Numbers and times are never cut. If
// lines must wrap even so, they may fill the screen lines that they take anyway.
func (l *layout) fit(indent int) {
	gaps, total, least := len(l.columns)-1, indent, indent
	for i := range l.columns {
		c := &l.columns[i]
		c.width = max(displayWidth(c.Name), c.whole+c.fraction)
		total += c.width
		least += c.narrowest()
	}
	if l.gap = wideGap; l.limit <= 0 {
		return
	}
	if least+gaps*wideGap > l.limit && least+gaps*narrowGap <= l.limit {
		l.gap = narrowGap
	}
	screenLines := (least + gaps*l.gap + l.limit - 1) / l.limit
	for excess := total + gaps*l.gap - screenLines*l.limit; excess > 0; excess-- {
		var widest *alignedColumn
		for i := range l.columns {
			if c := &l.columns[i]; c.width > c.narrowest() && (widest == nil || c.width > widest.width) {
				widest = c
			}
		}
		if widest == nil {
			return
		}
		widest.width--
	}
}

// measure makes room for a cell.
func (c *alignedColumn) measure(text string) {
	fraction := c.fractionOf(text)
	c.whole, c.fraction = max(c.whole, displayWidth(text)-fraction), max(c.fraction, fraction)
}

// onPoint pads a float so that the column's decimal points line up.
func (c *alignedColumn) onPoint(text string) string {
	return text + strings.Repeat(" ", c.fraction-c.fractionOf(text))
}

func (c *alignedColumn) fractionOf(text string) int {
	if c.Kind != Float {
		return 0
	}
	return len(strings.TrimLeft(text, "-0123456789"))
}

func (c *alignedColumn) narrowest() int {
	if isText(c.Kind) {
		return min(c.width, narrowestText)
	}
	return max(c.whole+c.fraction, min(c.width, narrowestName))
}

func isText(kind Kind) bool { return kind == Text || kind == Nested }
