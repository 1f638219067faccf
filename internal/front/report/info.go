package report

import (
	"context"
	"slices"
	"strings"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/store"
)

// Info describes the store.
var Info = &Report{
	Name:     "info",
	Summary:  "Say what the store holds",
	Details:  "Its size and span, the unit of its times, its kept columns and its archives. It reads no edge.",
	Examples: []string{"info fb.db", "info fb.db --format json"},
	build:    info,
}

func info(_ context.Context, r *Request) (output.Table, error) {
	i, err := r.DB.Info()
	archives := Archives(i.Clock, i.Archives)
	archives.Columns = append(archives.Columns, Columns(output.Text, "name")...)
	archives.Rows = rows(each(i.Archives), func(row []output.Value, a store.Archive) []output.Value {
		if len(a.Names) == 0 {
			return append(appendArchive(row, a), output.Null())
		}
		return append(appendArchive(row, a), output.String(strings.Join(a.Names, " ")))
	})
	duplicates, network := "drop", "unipartite"
	if i.KeepDuplicates {
		duplicates = "keep"
	}
	if i.Bipartite {
		network = "bipartite"
	}
	row := append(Ends(Counts(nil, i.Edges, i.Nodes), i.Span), output.String(i.Clock.Unit.String()), output.Integer(int64(i.FormatVersion)),
		output.List(&archives), texts("column", i.Columns), output.String(duplicates), output.String(network),
		output.Integer(int64(i.Clock.Decimals)), output.Integer(i.Bytes))
	return output.Table{
		Columns: slices.Concat(
			Columns(output.Int, "edges nodes"), Columns(output.Time, "start end"), Columns(output.Text, "time_unit"),
			Columns(output.Int, "format_version"), Columns(output.Nested, "archives columns"), Columns(output.Text, "duplicates network"),
			Columns(output.Int, "time_decimals bytes"),
		),
		Rows: output.RowsOf(row), Single: true,
	}, err
}

// Ends appends the two ends of an interval to a row, or two nulls if it is empty.
func Ends(row []output.Value, span index.Interval) []output.Value {
	if span.From > span.To {
		return append(row, output.Null(), output.Null())
	}
	return append(row, output.At(span.From), output.At(span.To))
}

// Archives returns a table with the kind, the Δ and the highest number of each archive.
func Archives(clock index.Clock, archives []store.Archive) output.Table {
	return output.Table{Columns: archiveColumns(), Clock: clock, Rows: rows(each(archives), appendArchive)}
}

func archiveColumns() []output.Column {
	return slices.Concat(Columns(output.Text, "kind"), Columns(output.Delta, "delta"), Columns(output.Int, "max_k"))
}

func appendArchive(row []output.Value, a store.Archive) []output.Value {
	return append(row, output.String(a.Kind.String()), output.Span(a.Delta), output.Integer(a.MaxK))
}
