package query

import (
	"context"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
)

// A Comparison sums up the innermost core or truss of one archive.
type Comparison struct {
	Kind  algo.Kind
	Delta index.Delta
	Totals
}

// Compare returns a comparison for each archive, by kind and then by Δ. Of the selection it takes only the interval,
// the scope, Where and Without.
func (a *Answer) Compare(ctx context.Context) ([]Comparison, error) {
	var all []Comparison
	for _, archive := range a.view.Archives {
		v := a.variant()
		v.selection = Selection{Kind: archive.Kind, K: Innermost, Scope: a.selection.Scope}
		v.hasDelta, v.delta, v.nodes = true, archive.Delta, nil
		totals, err := v.totalAndClose(ctx, nil)
		if err != nil {
			return nil, err
		}
		all = append(all, Comparison{archive.Kind, archive.Delta, totals})
	}
	return all, nil
}
