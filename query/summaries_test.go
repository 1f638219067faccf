package query_test

import (
	"cmp"
	"errors"
	"math/big"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

func TestNodes(t *testing.T) {
	eachSelection(t, 20, 10, func(w *world, s query.Selection) {
		s = w.sometimesBare(s)
		edges := w.expect(s)
		var want []query.Node
		for _, id := range st.IDs(edges) {
			at := st.Filter(edges, func(e query.Edge) bool { return e.Source == id || e.Target == id })
			want = append(want, query.Node{ID: id, Edges: len(at), MaxK: slices.Max(numbersOf(at)), Start: at[0].Time, End: at[len(at)-1].Time})
		}
		slices.SortStableFunc(want, func(a, b query.Node) int { return cmp.Or(cmp.Compare(b.MaxK, a.MaxK), b.Edges-a.Edges) })
		st.Same(w.t, s, all(w.t, w.answer(s).Nodes(w.t.Context())), want)
	})
}

func (w *world) totals(s query.Selection, by query.Split) query.Totals {
	edges := w.expect(s)
	sum := query.Totals{Edges: len(edges), Nodes: len(st.IDs(edges)), MaxK: slices.Max(append(numbersOf(edges), 0))}
	sum.EdgesBy, _, _ = divide(edges, by)
	if s.Delta != "" {
		_, components := w.around(s, 0)
		sum.Components = len(components)
	}
	return sum
}

// extent returns a selection's interval with its open ends at the outermost edges, if it has both ends then.
func (w *world) extent(s query.Selection) (_ index.Interval, ok bool) {
	in, err := w.Clock.ParseInterval(s.From, s.To, nil)
	st.Must(w.t, err)
	edges := w.expect(query.Selection{From: s.From, To: s.To})
	if len(edges) == 0 {
		return in, s.From != "" && s.To != ""
	}
	if s.From == "" {
		in.From = edges[0].Time
	}
	if s.To == "" {
		in.To = edges[len(edges)-1].Time
	}
	return in, true
}

func TestTimeline(t *testing.T) {
	eachSelection(t, 40, 6, func(w *world, s query.Selection) {
		s = w.sometimesBare(s)
		s.Component = 0
		extent, ok := w.extent(s)
		length := func() index.Delta {
			return extent.To.Since(extent.From)/index.Delta(2+w.r.IntN(5)) + index.Delta(1+w.r.IntN(2))
		}
		every := length()
		step, o := every, query.TimelineOptions{Every: w.Clock.FormatDelta(every), By: w.split()}
		if w.r.IntN(2) == 0 {
			step = length()
			o.Step = w.Clock.FormatDelta(step)
		}
		var want []query.Window
		for start := extent.From; ok; start, ok = start.Plus(step), extent.To.Since(start) >= step {
			own := s
			own.From, own.To = w.Clock.FormatTime(start), w.Clock.FormatTime(min(start.Plus(every-1), extent.To))
			want = append(want, query.Window{Start: start, End: start.Plus(every), Totals: w.totals(own, o.By)})
		}
		st.Same(w.t, []any{s, o}, all(w.t, w.answer(s).Timeline(w.t.Context(), o)), want)
	})
}

func TestActivity(t *testing.T) {
	eachSelection(t, 30, 8, func(w *world, s query.Selection) {
		s = w.sometimesBare(s)
		bins := st.Pick(w.r, 1, 2, 7, 1000)
		extent, _ := w.extent(s)
		from, to := big.NewInt(int64(extent.From)), big.NewInt(int64(extent.To))
		width := new(big.Int).Sub(to, from) // the least that covers the extent
		width.Div(width, big.NewInt(int64(bins))).Add(width, big.NewInt(1))
		var want []query.Cell
		for _, e := range w.expect(s) {
			start := big.NewInt(int64(e.Time))
			start.Sub(start, from).Div(start, width).Mul(start, width).Add(start, from)
			at := slices.IndexFunc(want, func(c query.Cell) bool { return int64(c.Start) == start.Int64() && c.K == e.K })
			if at < 0 {
				end := slices.MinFunc([]*big.Int{to, new(big.Int).Add(start, new(big.Int).Sub(width, big.NewInt(1)))}, (*big.Int).Cmp)
				at, want = len(want), append(want, query.Cell{Start: index.Time(start.Int64()), End: index.Time(end.Int64()), K: e.K})
			}
			want[at].Edges++
		}
		slices.SortFunc(want, func(a, b query.Cell) int { return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.K, b.K)) })
		got, err := w.answer(s).Activity(w.t.Context(), bins)
		st.Must(w.t, err)
		st.Same(w.t, []any{s, bins}, got, want)
	})
}

func TestCompare(t *testing.T) {
	eachSelection(t, 15, 4, func(w *world, s query.Selection) {
		_, err := w.db.Decompose(w.t.Context(), store.ArchiveSpec{Kind: s.Kind, Delta: s.Delta})
		st.Must(w.t, err)
		info, err := w.db.Info()
		st.Must(w.t, err)
		var want []query.Comparison
		for _, a := range info.Archives {
			own := query.Selection{Kind: a.Kind, Delta: w.Clock.FormatDelta(a.Delta), K: query.Innermost, From: s.From, To: s.To, Scope: s.Scope}
			want = append(want, query.Comparison{Kind: a.Kind, Delta: a.Delta, Totals: w.totals(own, query.Split{})})
		}
		got, err := w.answer(w.sometimesBare(s)).Compare(w.t.Context())
		st.Must(w.t, err)
		st.Same(w.t, s, got, want)
	})
}

func TestDeltas(t *testing.T) {
	eachSelection(t, 30, 3, func(w *world, s query.Selection) {
		o := query.DeltaOptions{Percentiles: st.Pick(w.r, nil, []float64{100, 0.5, 7, 33.5}), Stats: w.r.IntN(2) == 0}
		if w.r.IntN(2) == 0 { // so little memory that the nodes take several passes, and the gaps go to disk
			w.open(store.Options{Memory: st.Pick[int64](w.r, 100, 500)})
			o.Stats = false
		} else {
			w.open(store.Options{})
		}
		edges := st.Plain(w.expect(query.Selection{From: s.From, To: s.To}))
		gaps := oracle.Gaps(edges)
		got, err := w.answer(s).Deltas(w.t.Context(), o)
		if len(gaps) == 0 && errors.Is(err, algo.ErrNoGaps) {
			return
		}
		st.Must(w.t, err)
		if o.Percentiles == nil {
			o.Percentiles = []float64{10, 25, 50, 75}
		}
		var want []query.Candidate
		for _, p := range o.Percentiles {
			c := query.Candidate{Percentile: p, Delta: gaps[(int(2*p)*len(gaps)+199)/200-1]}
			for i := 0; o.Stats && i < len(edges); i++ {
				degree, support := oracle.Degree(edges[i], edges, c.Delta), oracle.Support(edges[i], edges, c.Delta)
				c.MeanDegree, c.MaxDegree = c.MeanDegree+float64(degree)/float64(len(edges)), max(c.MaxDegree, degree)
				c.MeanSupport, c.MaxSupport = c.MeanSupport+float64(support)/float64(len(edges)), max(c.MaxSupport, support)
			}
			want = append(want, c)
		}
		st.Same(w.t, []any{s, o}, got, want)
	})
}
