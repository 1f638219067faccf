package report

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/query"
)

var (
	order = param.Param{
		Name: "sort", Value: "ORDER", Usage: "edges (default), nodes, max_k or frequency, highest first; or start, earliest first",
		Choices: []string{
			query.ByEdges: "edges", query.ByStart: "start", query.ByNodes: "nodes", query.ByMaxK: "max_k", query.ByFrequency: "frequency",
		},
	}
	minEdges = param.Param{Name: "min-edges", Value: "N", Number: param.From(0), Usage: "only components of at least N edges"}
	members  = param.Param{Name: "members", Usage: "add each component's nodes"}
)

// Components lists the Δ-components of the selected edges.
var Components = &Report{
	Name:    "components",
	Summary: "List the Δ-components of the selected edges, largest first",
	Details: "A component is a burst: edges joined by chains of edges that share a node and lie within Δ. " +
		"Ids count from 1 in order of first edge, before any filter. frequency is edges ÷ (end − start), per second. " +
		"--by adds the edges of each value, and under pure the value of a component that has only one.",
	Examples: []string{
		"components fb.db --delta 3h -k 10 --from 2004-05-01 --to 2004-05-07",
		"components fb.db --delta 3h -k 10 --node 103 --members",
		"components demo.db --delta 10m -k 10 --by label",
	},
	Params: Selecting(order, minEdges, members, By, Top, limit),
	build:  components,
}

func components(ctx context.Context, r *Request) (output.Table, error) {
	if !r.hasDelta() {
		return output.Table{}, query.ErrNoDelta
	}
	by, err := r.Split(ctx, r.answer, defaultTop)
	o := query.ComponentOptions{
		Order:    query.Order(max(0, slices.Index(order.Choices, r.Values.Text(order.Name)))),
		MinEdges: r.Values.Int(minEdges.Name, 0), Limit: r.Values.Int(limit.Name, 0), Members: r.Values.On(members.Name), By: by.Split,
	}
	columns := slices.Concat(
		Columns(output.Int, "component edges nodes"), Columns(output.Time, "start end"),
		Columns(output.Int, "max_k"), Columns(output.Float, "frequency"),
	)
	if by.Column != "" {
		columns = slices.Concat(columns, by.columns(output.Int, "edges"), Columns(output.Text, "pure"))
	}
	if o.Members {
		columns = append(columns, Columns(output.Nested, "members")...)
	}
	fill := func(row []output.Value, c query.Component) []output.Value {
		row = append(Counts(row, c.ID, c.Edges, c.Nodes), output.At(c.Start), output.At(c.End), output.Integer(c.MaxK), output.Real(c.Frequency))
		if by.Column != "" {
			row = append(Counts(row, c.EdgesBy[:len(by.Names)]...), by.sole(c.Pure, c.Value))
		}
		if o.Members {
			row = append(row, texts("node", c.Members))
		}
		return row
	}
	return output.Table{Columns: columns, Rows: rows(r.answer.Components(ctx, o), fill)}, err
}
