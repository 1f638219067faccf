package figure

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/internal/front/report"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

// network returns a store of edges that thin out from time 0 to 3000. Its column "tag" has the labels, the first of
// them most often.
func network(t *testing.T, labels ...string) *store.Store {
	r := rand.New(rand.NewPCG(1, 2))
	var rows []store.Row
	for range 600 {
		ends, x, y := r.Perm(9), r.Float64(), r.Float64()
		rows = append(rows, store.Row{
			Source: strconv.Itoa(ends[0]), Target: strconv.Itoa(ends[1]), Time: index.Time(3000 * x * x * x),
			Kept: []string{labels[int(y*y*y*float64(len(labels)))]},
		})
	}
	db := st.FullSize(t, st.Path(t), store.Options{Mode: store.Create})
	_, err := db.Ingest(t.Context(), st.Source(rows, store.RowOptions{Columns: []string{"tag"}}), store.IngestOptions{})
	st.Must(t, err)
	return db
}

// values reads flags such as "delta=5 shell".
func values(flags string) param.Values {
	v := param.Values{}
	for flag := range strings.FieldsSeq(flags) {
		name, value, _ := strings.Cut(flag, "=")
		v[name] = append(v[name], value)
	}
	return v
}

func build(t *testing.T, db *store.Store, flags string) (*Figure, error) {
	st.Must(t, param.Validate(Params(), values(flags)))
	return New(t.Context(), &report.Request{DB: db, Values: values(flags), Note: func(string) {}, Spelling: option.Flag})
}

func mustBuild(t *testing.T, db *store.Store, flags string) *Figure {
	t.Helper()
	f, err := build(t, db, flags)
	st.Must(t, err)
	return f
}

func answer(t *testing.T, db *store.Store, s query.Selection) *query.Answer {
	a, err := query.Select(t.Context(), db, s)
	st.Must(t, err)
	t.Cleanup(a.Close)
	return a
}

func TestCurvesAreTheShells(t *testing.T) {
	db := network(t, "a", "b", "c")
	for _, kind := range []algo.Kind{algo.Core, algo.Truss} {
		o := query.ShellOptions{Clustering: true, Frequency: true, By: query.Split{Column: "tag", Values: []string{"a"}}}
		shells, err := answer(t, db, query.Selection{Kind: kind, Delta: "6", From: "1"}).Shells(t.Context(), o)
		st.Must(t, err)
		for flags, want := range map[string]func(query.Shell) map[string]float64{
			"": func(s query.Shell) map[string]float64 {
				return map[string]float64{"edges": float64(s.Edges), "nodes": float64(s.Nodes)}
			},
			"by=tag top=1": func(s query.Shell) map[string]float64 {
				return map[string]float64{"a": float64(s.By[0].Edges), "(other)": float64(s.By[1].Edges)}
			},
			"figure=components": func(s query.Shell) map[string]float64 { return map[string]float64{"": float64(s.Components)} },
			"figure=components by=tag top=1": func(s query.Shell) map[string]float64 {
				return map[string]float64{"only a": float64(s.By[0].Components), "only (other)": float64(s.By[1].Components), "mixed": float64(s.Mixed)}
			},
			"figure=frequency": func(s query.Shell) map[string]float64 { return map[string]float64{"all components": s.Frequency} },
			"figure=frequency by=tag top=1": func(s query.Shell) map[string]float64 {
				return map[string]float64{"only a": s.By[0].Frequency, "only (other)": s.By[1].Frequency, "all components": s.Frequency}
			},
			"figure=clustering": func(s query.Shell) map[string]float64 { return map[string]float64{"": s.Clustering} },
		} {
			f := mustBuild(t, db, flags+" delta=6 from=1 kind="+kind.String())
			c := f.body.(*curves)
			st.Same(t, flags, len(c.ks), len(shells))
			for i, shell := range shells {
				got := map[string]float64{}
				for _, line := range c.lines {
					got[line.label] = line.values[i]
					if x, y := f.x.share(c.ks[i]), f.y.share(line.values[i]); !(x > 0 && x < 1) || y <= 0 || y >= 1 {
						t.Errorf("%s: (%v, %v) lies outside the axes", flags, c.ks[i], line.values[i])
					}
				}
				st.Same(t, flags, []any{c.ks[i], got}, []any{float64(shell.K), want(shell)})
			}
		}
	}
}

func TestCurvesStepAfterAShellAndBreakWithoutAValue(t *testing.T) {
	c := curves{ks: []float64{1, 2, 6, 7, 10}}
	got := c.runs(curve{values: []float64{9, 8, 0, math.NaN(), 5}})
	want := [][]point{{{1, 9, true}, {2, 8, true}, {3, 0, false}, {6, 0, true}}, {{8, 5, false}, {10, 5, true}}}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTilesHoldTheEdges(t *testing.T) {
	db := network(t, "a")
	var burst []index.Edge // a triangle of many parallel edges, for truss numbers in the hundreds
	for i := range 90 {
		burst = append(burst, index.Edge{U: index.Node(i % 3), V: index.Node((i + 1) % 3), T: index.Time(2000 + i/3)})
	}
	_, err := db.Ingest(t.Context(), st.Source(st.Rows(burst), store.RowOptions{}), store.IngestOptions{})
	st.Must(t, err)
	for _, c := range []struct {
		kind  algo.Kind
		delta string
		log   bool
	}{{algo.Core, "6", false}, {algo.Truss, "6", false}, {algo.Truss, "30", true}} {
		f := mustBuild(t, db, "figure=activity bins=25 from=-40 delta="+c.delta+" kind="+c.kind.String())
		edges, err := st.Edges(t.Context(), db, query.Selection{Kind: c.kind, Delta: c.delta})
		st.Must(t, err)
		st.Same(t, c, f.y.log, c.log)
		total := 0
		for _, tile := range f.body.(*heatmap).tiles {
			inside := st.Filter(edges, func(e query.Edge) bool {
				x, y := float64(e.Time+40), float64(e.K)
				return tile.from < x && x < tile.to && tile.low < y && y < tile.high
			})
			st.Same(t, tile, tile.edges, float64(len(inside)))
			total += len(inside)
			if min(f.x.share(tile.from), f.y.share(tile.low)) < 0 || max(f.x.share(tile.to), f.y.share(tile.high)) > 1 {
				t.Errorf("%v lies outside the axes", tile)
			}
		}
		st.Same(t, c, total, len(edges))
	}
}

func TestCaptionStatesTheSelection(t *testing.T) {
	db := network(t, "a")
	for flags, want := range map[string]string{
		"delta=inf kind=truss":            "(k,Δ)-truss, Δ = ∞, time 0 to 90",
		"delta=6 k=2 scope=whole":         "(k,Δ)-core, Δ = 6, time 0 to 90, k ≥ 2, numbers of the whole history",
		"delta=6 k=2 shell node=1 node=2": "(k,Δ)-core, Δ = 6, time 0 to 90, k = 2, edges at 1 or 2",
		"delta=0 k=max component=1":       "(k,Δ)-core, Δ = 0, time 0 to 90, k = 5 (the innermost), component 1",
	} {
		st.Same(t, flags, mustBuild(t, db, flags+" to=90").caption, want)
	}
}

func TestRefusals(t *testing.T) {
	db := network(t, "a")
	for flags, want := range map[string]error{
		"figure=activity":                   query.ErrNoDelta,
		"delta=6 k=999":                     ErrEmpty,
		"delta=6 from=5000 figure=timeline": ErrEmpty,
		"delta=0 figure=frequency":          ErrEmpty,
		"delta=6 k=999 by=topic":            query.ErrNoColumn,
		"delta=6 figure=clustering by=tag":  store.ErrInvalid,
		"delta=6 figure=activity by=tag":    store.ErrInvalid,
		"delta=6 bins=3":                    store.ErrInvalid,
	} {
		if _, err := build(t, db, flags); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", flags, err, want)
		}
	}
}
