package report

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/query"
)

var withComponent = param.Param{Name: "with-component", Usage: "add each edge's component"}

// Edges lists the selected edges.
var Edges = &Report{
	Name:    "edges",
	Summary: "List the selected edges in time order",
	Details: "The columns are source, target, time, k and the kept ones. Without --delta, it lists the stored edges and has no k.",
	Examples: []string{
		"edges fb.db --delta 3h -k 10 --from 2004-05-01 --to 2004-05-07",
		"edges fb.db --node 103 --from 2004-05-01",
		"edges fb.db --delta 3h -k max --with-component -o core.gexf",
	},
	Params: Selecting(withComponent, Limit),
	Graph:  true,
	build:  edges,
}

func edges(ctx context.Context, r *Request) (output.Table, error) {
	if err := r.requireDeltaForNumbers(); err != nil {
		return output.Table{}, err
	}
	hasDelta, o := r.hasDelta(), query.EdgeOptions{Components: r.Values.On(withComponent.Name)}
	columns := slices.Concat(Columns(output.Text, "source target"), Columns(output.Time, "time"))
	if hasDelta {
		columns = append(columns, Columns(output.Int, "k")...)
	}
	if o.Components {
		columns = append(columns, Columns(output.Int, "component")...)
	}
	for _, name := range r.answer.Columns() {
		columns = append(columns, output.Column{Name: name})
	}
	fill := func(row []output.Value, e query.Edge) []output.Value {
		row = append(row, output.String(e.Source), output.String(e.Target), output.At(e.Time))
		if hasDelta {
			row = append(row, output.Integer(e.K))
		}
		if o.Components {
			row = Counts(row, e.Component)
		}
		for _, value := range e.Kept {
			row = append(row, output.String(value))
		}
		return row
	}
	return output.Table{Columns: columns, Rows: rows(r.answer.Edges(ctx, o), fill), Graph: true}, r.noteIfOnlyPairs(ctx)
}
