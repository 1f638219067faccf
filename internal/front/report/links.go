package report

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/query"
)

// Links groups the selected edges by their source and target.
var Links = &Report{
	Name:    "links",
	Summary: "Count the selected edges from each node to each other, most first",
	Details: "One row for each source and target, in the direction written: how many selected edges run that way, " +
		"their highest number (empty without --delta), and the times of the first and the last. --by adds the edges of each value.",
	Examples: []string{
		"links fb.db --delta 3h -k 10 --component 1",
		"links demo.db --delta 10m -k 10 --by label",
	},
	Params: Selecting(By, Top, Limit),
	Graph:  true,
	build:  links,
}

func links(ctx context.Context, r *Request) (output.Table, error) {
	if err := r.requireDeltaForNumbers(); err != nil {
		return output.Table{}, err
	}
	by, err := r.Split(ctx, r.answer, defaultTop)
	if err != nil {
		return output.Table{}, err
	}
	fill := func(row []output.Value, l query.Link) []output.Value {
		row = append(row, output.String(l.Source), output.String(l.Target), output.Integer(int64(l.Edges)))
		row = append(row, r.ifDelta(l.MaxK), output.At(l.Start), output.At(l.End))
		return Counts(row, l.EdgesBy[:len(by.Names)]...)
	}
	return output.Table{
		Columns:  slices.Concat(Columns(output.Text, "source target"), edgeSumColumns(), by.columns(output.Int, "edges")),
		Rows:     rows(r.answer.Links(ctx, query.LinkOptions{By: by.Split}), fill),
		Graph:    true,
		Directed: true,
	}, nil
}
