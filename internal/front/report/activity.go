package report

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/query"
)

var bins = param.Param{Name: "bins", Value: "N", Number: param.From(1), Usage: "into how many stretches to cut the interval (default 100)"}

// Activity maps time against k.
var Activity = &Report{
	Name:    "activity",
	Summary: "Count the selected edges by time and k",
	Details: "One row for each stretch of time and each k that has an edge; start and end are both included. " +
		"Unlike in timeline, the numbers are those of the interval as a whole.",
	Examples: []string{"activity fb.db --delta 3h -k 10 --bins 30"},
	Params:   Selecting(bins, Limit),
	build:    activity,
}

func activity(ctx context.Context, r *Request) (output.Table, error) {
	if err := r.requireDeltaForNumbers(); err != nil {
		return output.Table{}, err
	}
	cells, err := r.answer.Activity(ctx, r.Values.Int(bins.Name, 100))
	return output.Table{
		Columns: slices.Concat(Columns(output.Time, "start end"), Columns(output.Int, "k edges")),
		Rows: rows(each(cells), func(row []output.Value, c query.Cell) []output.Value {
			return Counts(append(row, output.At(c.Start), output.At(c.End), r.ifDelta(c.K)), c.Edges)
		}),
	}, err
}
