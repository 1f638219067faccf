package report

import (
	"context"

	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/query"
)

const defaultMatches = 20

var (
	prefix        = param.Param{Name: "prefix", Value: "TEXT", Usage: "what the id or the name begins with, in any case"}
	searchedNames = param.Param{Name: Names.Name, Value: Names.Value, Usage: "also search this column of the facts about nodes"}
	matchLimit    = param.Param{Name: Limit.Name, Value: Limit.Value, Number: Limit.Number, Usage: "at most N rows (default 20)"}
)

// Find searches the ids and names of nodes.
var Find = &Report{
	Name:    "find",
	Summary: "Find nodes by the beginning of their id or name",
	Details: "It lists each node's id, and its name if --names is given. Exact matches come first. " +
		"In a bipartite store, the s: or t: of an id may be left out.",
	Examples: []string{"find fb.db --prefix 10"},
	Params:   []param.Param{prefix, searchedNames, matchLimit},
	build:    find,
}

func find(ctx context.Context, r *Request) (output.Table, error) {
	matches, err := r.answer.Find(ctx, r.Values.Text(prefix.Name), r.Values.Int(matchLimit.Name, defaultMatches))
	return output.Table{
		Columns: Columns(output.Text, "node name"),
		Rows: rows(each(matches), func(row []output.Value, m query.Match) []output.Value {
			name := output.Null()
			if m.Name != "" {
				name = output.String(m.Name)
			}
			return append(row, output.String(m.ID), name)
		}),
	}, err
}
