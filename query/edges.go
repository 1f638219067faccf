package query

import (
	"context"
	"iter"

	"github.com/kdelta-db/kdelta/index"
)

// An Edge is a stored edge, in the direction it was written in.
type Edge struct {
	Source, Target string
	Time           index.Time
	K              int64 // its number, or 0 without a Δ
	Component      int   // its id, if asked for or selected
	// Kept has a value for each of [Answer.Columns].
	Kept []string
}

// EdgeOptions say what else to tell of each edge.
type EdgeOptions struct {
	// Components asks for each edge's component, which takes a second pass.
	Components bool
}

// Edges lists the selected edges in time order. Those with the same time come in the order of their ingest.
func (a *Answer) Edges(ctx context.Context, o EdgeOptions) iter.Seq2[Edge, error] {
	return iterate(func(emit func(Edge) error) error {
		s, err := a.selected(ctx, o.Components)
		if err != nil {
			return err
		}
		columns := len(a.view.Columns)
		var values []string
		return s(func(b *batch) (err error) {
			kept := make([]string, columns*len(b.edges))
			for c := range columns {
				if values, err = a.kept(b, c, values); err != nil {
					return err
				}
				for i, value := range values {
					kept[i*columns+c] = value
				}
			}
			for i, e := range b.edges {
				edge := Edge{Time: e.T, K: b.numbers[i], Component: b.components[i]}
				if columns > 0 {
					edge.Kept, kept = kept[:columns:columns], kept[columns:]
				}
				if edge.Source, edge.Target, err = a.ids(e.U, e.V); err == nil {
					err = emit(edge)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	})
}

func (a *Answer) ids(u, v index.Node) (source, target string, err error) {
	if source, err = a.view.Dictionary.ID(u); err == nil {
		target, err = a.view.Dictionary.ID(v)
	}
	return source, target, err
}
