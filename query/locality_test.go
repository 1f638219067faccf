package query_test

import (
	"errors"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

// busyHour returns a triangle at every tenth tick up to 2000, and four at 1000, where node 99 has its only edge.
func busyHour() (edges []index.Edge) {
	for t := index.Time(0); t < 2000; t += 10 {
		for copies := 0; copies < 1 || (t == 1000 && copies < 4); copies++ {
			edges = append(edges, index.Edge{U: 0, V: 1, T: t}, index.Edge{U: 1, V: 2, T: t + 1}, index.Edge{U: 2, V: 0, T: t + 2})
		}
	}
	return append(edges, index.Edge{U: 99, V: 0, T: 1000})
}

// onlyNear returns a store of some edges whose file has lost the segments outside an interval, with their numbers.
// It keeps the node indexes, and the last segment, which has none.
func onlyNear(t *testing.T, in index.Interval, edges []index.Edge, archives ...store.ArchiveSpec) *store.Store {
	path := st.Path(t)
	db := st.Open(t, path, store.Options{Mode: store.Create})
	st.Ingest(t, db, edges, archives...)
	view, release, err := snapshot.Of(db).Pin()
	st.Must(t, err)
	release()
	objects := boltfile.Set{view.Runs[0].Object: true}
	for i, segment := range view.Segments {
		if segment.Index != 0 {
			objects[segment.Index] = true
		}
		if segment.Index != 0 && (segment.End < in.From || segment.Start > in.To) {
			continue
		}
		objects[segment.Object] = true
		for _, a := range view.Archives {
			objects[a.Parts[i].Object] = true
		}
	}
	file := snapshot.Of(db).File()
	contents := boltfile.Contents{Manifest: file.Manifest(), Needs: boltfile.Needs{Named: objects}, BatchBytes: 1 << 20, Progress: func(_, _ int64) {}}
	st.Must(t, file.Rewrite(t.Context(), contents))
	st.Must(t, db.Close())

	db, err = store.Open(t.Context(), path, store.Options{})
	st.Must(t, err)
	t.Cleanup(func() { st.Must(t, db.Close()) })
	if _, err := st.Edges(t.Context(), db, query.Selection{}); !errors.Is(err, store.ErrDamaged) {
		t.Fatalf("reading everything: %v", err)
	}
	return db
}

func TestQueriesReadOnlyWhatTheyNeed(t *testing.T) {
	archives := []store.ArchiveSpec{{Delta: "3"}, {Kind: algo.Truss, Delta: "3"}}
	whole, partial := storeOf(t, busyHour(), archives...), onlyNear(t, index.Interval{From: 900, To: 1100}, busyHour(), archives...)
	for _, s := range []query.Selection{
		{Delta: "3", From: "951", To: "1051"},
		{Delta: "3", From: "951", To: "1051", Kind: algo.Truss, K: query.Innermost},
		{Delta: "3", From: "951", To: "1051", Scope: query.ScopeWhole},
		{Delta: "3", From: "951", To: "1051", Nodes: []string{"99"}},
		{Delta: "2", From: "951", To: "1051"},
		{Delta: "2", From: "991", To: "1011", Scope: query.ScopeWhole},
	} {
		for name, ask := range questions {
			want, err := ask(t.Context(), answer(t, whole, suit(s, name)))
			st.Must(t, err)
			if n, err := ask(t.Context(), answer(t, partial, suit(s, name))); n != want || err != nil {
				t.Errorf("%s of %+v: %d rows and %v, want %d", name, s, n, err, want)
			}
		}
	}
	history := query.Selection{Nodes: []string{"99"}}
	st.Same(t, "a node, at any time", edgesOf(t, partial, history), edgesOf(t, whole, history))
	high := query.Selection{Delta: "3", K: 5}
	st.Same(t, "a high k, at any time", edgesOf(t, partial, high), edgesOf(t, whole, high))
}
