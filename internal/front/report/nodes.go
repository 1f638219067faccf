package report

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/query"
)

// Nodes lists the ends of the selected edges.
var Nodes = &Report{
	Name:    "nodes",
	Summary: "List the nodes of the selected edges, highest k first",
	Details: "For each node: how many selected edges it has, their highest number (empty without --delta), " +
		"and the times of the first and the last. With --node, these are that node and its neighbours.",
	Examples: []string{
		"nodes fb.db --delta 3h -k 10 --limit 20",
		"nodes fb.db --delta 3h -k 10 --component 1",
	},
	Params: Selecting(Limit),
	build:  nodes,
}

func nodes(ctx context.Context, r *Request) (output.Table, error) {
	return output.Table{
		Columns: slices.Concat(Columns(output.Text, "node"), Columns(output.Int, "edges max_k"), Columns(output.Time, "start end")),
		Rows: rows(r.answer.Nodes(ctx), func(row []output.Value, n query.Node) []output.Value {
			return append(row, output.String(n.ID), output.Integer(int64(n.Edges)), r.ifDelta(n.MaxK), output.At(n.Start), output.At(n.End))
		}),
	}, r.requireDeltaForNumbers()
}
