package guess

import (
	"bytes"
	"slices"

	"github.com/kdelta-db/kdelta/store/edgelist/internal/some"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/table"
)

// FindHeader settles the width and the names of a table that need not hold edges, given its first rows. It returns
// the rows below the header. Of the options, it takes only those about the header and apostrophes.
func FindHeader(t table.Table, first []table.Row, o Options) (*Layout, []table.Row) {
	g := newGuesser(t, o)
	if g.Names != nil {
		return &g.Layout, first
	}
	rows := some.Filter(first, func(row table.Row) bool { return !row.Remark && row.Err == nil })
	widths := map[int]int{}
	for _, row := range rows {
		n := len(row.Cells)
		widths[n]++
		if (g.IsText() && widths[n] > widths[g.Width]) || (!g.IsText() && n > g.Width) {
			g.Width = n
		}
	}
	// A title has one cell, and a comment another number than the rows.
	at := slices.IndexFunc(first, func(row table.Row) bool {
		isTitle := table.Filled(row.Cells) == 1 && g.Width > 1
		return !row.Remark && !isTitle && (row.Mark == 0 || len(row.Cells) == g.Width)
	})
	if at < 0 || o.NoHeader || (!o.Header && !g.isPlainHeader(first[at], first[at+1:])) {
		return &g.Layout, first
	}
	g.noteTitles(first[:at])
	body := first[at+1:]
	g.Names = g.namesAbove(first[at].Cells, nil)
	if len(g.Names) == g.Width-1 && hasRowNames(body, g.Width) {
		g.Names = slices.Insert(g.Names, 0, "")
	}
	g.Header, g.Width = first[at].Cells, len(g.Names)
	return &g.Layout, body
}

// isPlainHeader reports whether a row has no number or date, and no value that its column has below.
func (g *guesser) isPlainHeader(row table.Row, below []table.Row) bool {
	if row.Err != nil || slices.ContainsFunc(row.Cells, g.Times.IsTime) {
		return false
	}
	for _, other := range below {
		if slices.EqualFunc(row.Cells, other.Cells, bytes.Equal) {
			continue // files were joined
		}
		for column, cell := range row.Cells {
			if len(cell) > 0 && bytes.Equal(cell, other.Cell(column)) {
				return false
			}
		}
	}
	return true
}
