package report

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/query"
)

var (
	percentile = param.Param{
		Name: "percentile", Value: "P", Repeats: true, Usage: "above 0 and up to 100 (default 10, 25, 50 and 75)",
		Check: func(text string) error { _, err := parsePercentile(text); return err },
	}
	stats = param.Param{Name: "stats", Usage: "add the mean and the highest Δ-degree and Δ-support"}
)

// Deltas lists candidates for Δ.
var Deltas = &Report{
	Name:    "deltas",
	Summary: "Suggest values for Δ",
	Details: "The candidates are percentiles of the gaps between consecutive edges at a node. A small Δ finds tight bursts, " +
		"and a large one lasting groups. Any command takes a percentile as its Δ, as in --delta p50. " +
		"spectrum shows what every Δ gives.",
	Examples: []string{"deltas fb.db --stats", "deltas fb.db --percentile 90 --from 2004-05-01 --to 2004-05-31"},
	Params:   []param.Param{percentile, stats, From, To, Zone, Where, Without, Limit},
	build:    deltas,
}

func parsePercentile(text string) (float64, error) {
	p, err := strconv.ParseFloat(strings.TrimPrefix(text, "p"), 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number; for several, repeat the flag", text)
	}
	return algo.ParsePercentile("p" + strconv.FormatFloat(p, 'f', -1, 64))
}

func deltas(ctx context.Context, r *Request) (output.Table, error) {
	o := query.DeltaOptions{Stats: r.Values.On(stats.Name)}
	for _, text := range r.Values[percentile.Name] {
		p, _ := parsePercentile(text)
		o.Percentiles = append(o.Percentiles, p)
	}
	all, err := r.answer.Deltas(ctx, o)
	if errors.Is(err, algo.ErrNoGaps) {
		r.Note(err.Error())
		err = nil
	}
	r.noteSameDeltas(all)
	columns := slices.Concat(Columns(output.Float, "percentile"), Columns(output.Delta, "delta"))
	if o.Stats {
		columns = slices.Concat(columns, Columns(output.Float, "mean_degree"), Columns(output.Int, "max_degree"),
			Columns(output.Float, "mean_support"), Columns(output.Int, "max_support"))
	}
	fill := func(row []output.Value, c query.Candidate) []output.Value {
		row = append(row, output.Real(c.Percentile), output.Span(c.Delta))
		if o.Stats {
			row = append(row, output.Real(c.MeanDegree), output.Integer(c.MaxDegree))
			row = append(row, output.Real(c.MeanSupport), output.Integer(c.MaxSupport))
		}
		return row
	}
	return output.Table{Columns: columns, Rows: rows(each(all), fill)}, err
}

// noteSameDeltas points to the spectrum if different percentiles give one Δ, as they do where a sensor or a clock ticks
// at a fixed rate.
func (r *Request) noteSameDeltas(all []query.Candidate) {
	for _, c := range all {
		var names []string
		for _, other := range all {
			name := "p" + strconv.FormatFloat(other.Percentile, 'f', -1, 64)
			if other.Delta == c.Delta && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		if last := len(names) - 1; last > 0 {
			r.notef("%s and %s coincide at Δ = %s, so the gaps say little here; see what every Δ gives with: kdelta spectrum %s",
				strings.Join(names[:last], ", "), names[last], r.answer.Clock().HumanDelta(c.Delta), r.Path)
			return
		}
	}
}
