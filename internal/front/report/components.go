package report

import (
	"context"
	"iter"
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
	minNodes = param.Param{Name: "min-nodes", Value: "N", Number: param.From(0), Usage: "only components of at least N nodes"}
	reverse  = param.Param{Name: "reverse", Usage: "list them in the opposite order"}
	fitNodes = param.Param{
		Name: "fit", Value: "N", Number: param.From(2),
		Usage: "raise k in each component until its parts have at most N nodes, and add that k",
	}
	shape   = param.Param{Name: "shape", Usage: "add each component's different pairs of nodes, and the share of its edges at its busiest node"}
	members = param.Param{Name: "members", Usage: "add each component's nodes"}
)

// Components lists the Δ-components of the selected edges.
var Components = &Report{
	Name:    "components",
	Summary: "List the Δ-components of the selected edges, largest first",
	Details: "A component is a burst: edges joined by chains of edges that share a node and lie within Δ. " +
		"Ids count from 1 in order of first edge, before any filter. frequency is edges ÷ (end − start), per second. " +
		"A burst within one instant has none, and --sort frequency puts it first; a lone edge comes last. " +
		"With --fit, component is the id at the row's k. With --shape, a star has a hub_share of 1. " +
		"--by adds the edges of each value, and under pure the value of a component that has only one.",
	Examples: []string{
		"components fb.db --delta 3h -k 10 --from 2004-05-01 --to 2004-05-07",
		"components fb.db --delta 3h -k 10 --node 103 --members",
		"components fb.db --delta 3h --fit 20 --min-nodes 5 --shape",
		"components demo.db --delta 10m -k 10 --by label",
	},
	Params: Selecting(order, reverse, minEdges, minNodes, fitNodes, shape, members, By, Top, Limit),
	build:  components,
}

func components(ctx context.Context, r *Request) (output.Table, error) {
	if !r.hasDelta() {
		return output.Table{}, query.ErrNoDelta
	}
	by, err := r.Split(ctx, r.answer, defaultTop)
	if err != nil {
		return output.Table{}, err
	}
	o := query.ComponentOptions{
		Reverse:  r.Values.On(reverse.Name),
		MinEdges: r.Values.Int(minEdges.Name, 0),
		MinNodes: r.Values.Int(minNodes.Name, 0),
		Fit:      r.Values.Int(fitNodes.Name, 0),
		Limit:    r.Values.Int(Limit.Name, 0),
		Members:  r.Values.On(members.Name),
		Shape:    r.Values.On(shape.Name),
		By:       by.Split,
	}
	if r.Values.Has(order.Name) {
		o.Order = query.Order(slices.Index(order.Choices, r.Values.Text(order.Name)))
	}

	columns := slices.Concat(
		Columns(output.Int, "component edges nodes"), Columns(output.Time, "start end"),
		Columns(output.Int, "max_k"), Columns(output.Float, "frequency"),
	)
	if o.Fit > 0 {
		columns = append(columns, Columns(output.Int, "k")...)
	}
	if o.Shape {
		columns = slices.Concat(columns, Columns(output.Int, "pairs"), Columns(output.Float, "hub_share"))
	}
	if by.Column != "" {
		columns = slices.Concat(columns, by.columns(output.Int, "edges"), Columns(output.Text, "pure"))
	}
	if o.Members {
		columns = append(columns, Columns(output.Nested, "members")...)
	}
	fill := func(row []output.Value, c query.Component) []output.Value {
		row = Counts(row, c.ID, c.Edges, c.Nodes)
		row = append(row, output.At(c.Start), output.At(c.End), output.Integer(c.MaxK), output.Real(c.Frequency))
		if o.Fit > 0 {
			row = append(row, output.Integer(c.K))
		}
		if o.Shape {
			row = append(row, output.Integer(int64(c.Pairs)), output.Real(c.HubShare))
		}
		if by.Column != "" {
			row = Counts(row, c.EdgesBy[:len(by.Names)]...)
			row = append(row, by.sole(c.Pure, c.Value))
		}
		if o.Members {
			row = append(row, texts("node", c.Members))
		}
		return row
	}
	return output.Table{Columns: columns, Rows: rows(r.componentsWithAdvice(ctx, o), fill)}, nil
}

// componentsWithAdvice lists the components, and then says what to try if there is no group among them.
func (r *Request) componentsWithAdvice(ctx context.Context, o query.ComponentOptions) iter.Seq2[query.Component, error] {
	return func(yield func(query.Component, error) bool) {
		listed, mostNodes := 0, 0
		for c, err := range r.answer.Components(ctx, o) {
			if err != nil {
				yield(c, err)
				return
			}
			listed++
			mostNodes = max(mostNodes, c.Nodes)
			if yield(c, nil) {
				continue
			}
			if listed != o.Limit {
				return // the reader has gone, and what would have followed is unknown
			}
			break
		}
		pairsAreExpected := o.Fit == 2 || o.Reverse
		switch {
		case mostNodes == 2 && !pairsAreExpected:
			r.noteOnlyPairs("every component listed")
		case listed == 0 && o.MinNodes > 2:
			if err := r.noteIfOnlyPairs(ctx); err != nil {
				yield(query.Component{}, err)
			}
		}
	}
}
