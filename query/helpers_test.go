package query_test

import (
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

var kinds = algo.Kinds()

// archivesAt returns an archive of each kind at a Δ.
func archivesAt(delta string) (archives []store.ArchiveSpec) {
	for _, kind := range kinds {
		archives = append(archives, store.ArchiveSpec{Kind: kind, Delta: delta})
	}
	return archives
}

// A world is a random store beside the network that it should hold.
type world struct {
	st.Network
	t      *testing.T
	r      *rand.Rand
	path   string
	db     *store.Store
	deltas []string // the first is archived; one is smaller and one is larger, unless that cannot be
}

// The kept columns of a world, and the values of the second.
var (
	columns = []string{"note", "label"}
	labels  = []string{"claim", "check", "", "joke"}
)

func newWorld(t *testing.T, r *rand.Rand) *world {
	edges, delta := oracle.Random(r, 70)
	w := &world{t: t, r: r, path: st.Path(t)}
	if len(edges) > 0 { // a store takes its decimals from its edges
		w.Clock = st.Pick(r, index.Clock{}, index.Clock{Unit: index.Second}, index.Clock{Unit: index.Millisecond, Decimals: 2})
	}
	for _, d := range []index.Delta{delta, delta / 2, max(delta, delta+1+delta/2)} {
		w.deltas = append(w.deltas, w.Clock.FormatDelta(d))
	}

	rows, prefix, stretch := st.Rows(edges), st.Pick(r, "", "n"), st.Pick(r, 1, 9, 40)
	label := labels[0]
	for i := range rows {
		if r.IntN(stretch) == 0 {
			label = st.Pick(r, labels...)
		}
		rows[i].Source, rows[i].Target, rows[i].Kept = prefix+rows[i].Source, prefix+rows[i].Target, []string{string(rune('A' + i)), label}
	}
	if r.IntN(2) == 0 {
		r.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	}
	for _, row := range rows {
		w.Edges = append(w.Edges, query.Edge{Source: row.Source, Target: row.Target, Time: row.Time, Kept: row.Kept})
	}
	st.Sort(w.Edges)

	w.open(store.Options{Mode: store.Create})
	_, err := w.db.Ingest(t.Context(), st.Source(rows, store.RowOptions{Clock: w.Clock, Columns: columns}), store.IngestOptions{
		Duplicates: store.KeepDuplicates,
		Archives:   archivesAt(w.deltas[0]),
	})
	st.Must(t, err)
	return w
}

func (w *world) open(o store.Options) {
	if w.db != nil {
		st.Must(w.t, w.db.Close())
	}
	o.Workers = st.Pick(w.r, 1, 4)
	w.db = st.Open(w.t, w.path, o)
	st.ResizeAtRandom(w.db, w.r)
}

// eachSelection checks some random selections, all with a Δ, in each of some worlds.
func eachSelection(t *testing.T, worlds, selections int, check func(*world, query.Selection)) {
	st.Seeds(t, worlds, func(t *testing.T, r *rand.Rand) {
		w := newWorld(t, r)
		for range selections {
			check(w, w.selection())
		}
	})
}

func (w *world) selection() query.Selection {
	return w.Selection(w.t, w.r, st.Pick(w.r, kinds...), w.deltas[st.Pick(w.r, 0, 0, 1, 2)])
}

// sometimesBare takes the Δ, and all that needs one, from a fifth of the selections.
func (w *world) sometimesBare(s query.Selection) query.Selection {
	if w.r.IntN(5) == 0 {
		return bare(s)
	}
	return s
}

func bare(s query.Selection) query.Selection {
	return query.Selection{From: s.From, To: s.To, Scope: s.Scope, Nodes: s.Nodes}
}

func (w *world) answer(s query.Selection) *query.Answer { return answer(w.t, w.db, s) }
func (w *world) expect(s query.Selection) []query.Edge  { return w.Select(w.t, s) }

func (w *world) delta(text string) index.Delta {
	delta, err := w.Clock.ParseDelta(text)
	st.Must(w.t, err)
	return delta
}

// split returns a random split, or the zero one. An empty store has no columns.
func (w *world) split() query.Split {
	if len(w.Edges) == 0 || w.r.IntN(3) == 0 {
		return query.Split{}
	}
	values := append(slices.Clone(labels), "absent")
	w.r.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
	return query.Split{Column: columns[1], Values: values[:w.r.IntN(len(values))]}
}

func answer(t *testing.T, db *store.Store, s query.Selection) *query.Answer {
	t.Helper()
	a, err := query.Select(t.Context(), db, s)
	st.Must(t, err)
	t.Cleanup(a.Close)
	return a
}

func all[T any](t *testing.T, values iter.Seq2[T, error]) []T {
	t.Helper()
	list, err := st.Collect(values)
	st.Must(t, err)
	return list
}

func edgesOf(t *testing.T, db *store.Store, s query.Selection) []query.Edge {
	t.Helper()
	edges, err := st.Edges(t.Context(), db, s)
	st.Must(t, err)
	return edges
}

func numbersOf(edges []query.Edge) (numbers []int64) {
	for _, e := range edges {
		numbers = append(numbers, e.K)
	}
	return numbers
}

func storeOf(t *testing.T, edges []index.Edge, archives ...store.ArchiveSpec) *store.Store {
	db := st.New(t, store.Options{})
	st.Ingest(t, db, edges, archives...)
	return db
}
