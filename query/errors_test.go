package query_test

import (
	"context"
	"errors"
	"io/fs"
	"iter"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

// A question calls one method of an answer, and returns the number of rows.
type question func(context.Context, *query.Answer) (int, error)

func length[T any](list []T, err error) (int, error)       { return len(list), err }
func count[T any](values iter.Seq2[T, error]) (int, error) { return length(st.Collect(values)) }

func listing[O, T any](method func(*query.Answer, context.Context, O) iter.Seq2[T, error], o O) question {
	return func(ctx context.Context, a *query.Answer) (int, error) { return count(method(a, ctx, o)) }
}

func summing[O, T any](method func(*query.Answer, context.Context, O) ([]T, error), o O) question {
	return func(ctx context.Context, a *query.Answer) (int, error) { return length(method(a, ctx, o)) }
}

var questions = map[string]question{
	"Edges":         listing((*query.Answer).Edges, query.EdgeOptions{}),
	"Components":    listing((*query.Answer).Components, query.ComponentOptions{Members: true}),
	"Timeline":      listing((*query.Answer).Timeline, query.TimelineOptions{Every: "5"}),
	"StaticCores":   listing((*query.Answer).StaticCores, query.StaticOptions{}),
	"StaticTrusses": listing((*query.Answer).StaticTrusses, query.StaticOptions{}),
	"Shells":        summing((*query.Answer).Shells, query.ShellOptions{Clustering: true}),
	"Activity":      summing((*query.Answer).Activity, 3),
	"Deltas":        summing((*query.Answer).Deltas, query.DeltaOptions{Stats: true}),
	"Nodes":         func(ctx context.Context, a *query.Answer) (int, error) { return count(a.Nodes(ctx)) },
	"Compare":       func(ctx context.Context, a *query.Answer) (int, error) { return length(a.Compare(ctx)) },
}

// suit leaves the Δ out where a question takes none.
func suit(s query.Selection, name string) query.Selection {
	if strings.HasPrefix(name, "Static") {
		s.Delta = ""
	}
	return s
}

func TestBadSelections(t *testing.T) {
	db := storeOf(t, oracle.Example())
	for _, s := range []query.Selection{
		{Delta: "-1"}, {Delta: "soon"}, {Delta: "3h"}, {Delta: "p0"}, {Delta: "p101"}, {Delta: "pnan"}, {Delta: " "},
		{From: "9", To: "3"}, {From: "2004-05-01"}, {To: "x"}, {Kind: 9}, {Scope: 9}, {K: -1}, {Component: -1},
	} {
		if _, err := query.Select(t.Context(), db, s); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("%+v: %v", s, err)
		}
	}
	for _, id := range []string{"4", "01", "", "nobody"} {
		if _, err := query.Select(t.Context(), db, query.Selection{Nodes: []string{"1", id}}); !errors.Is(err, query.ErrNoNode) {
			t.Errorf("node %q: %v", id, err)
		}
	}
}

func TestBadQuestions(t *testing.T) {
	db, by, two := storeOf(t, oracle.Example()), query.Split{Column: "label"}, query.Selection{Delta: "2", K: 2}
	timeline := func(o query.TimelineOptions) question { return listing((*query.Answer).Timeline, o) }
	for i, c := range []struct {
		query.Selection
		ask  question
		want error
	}{
		{query.Selection{K: 2}, questions["Edges"], query.ErrNoDelta},
		{query.Selection{K: query.Innermost}, questions["Nodes"], query.ErrNoDelta},
		{query.Selection{Shell: true}, questions["Timeline"], query.ErrNoDelta},
		{query.Selection{Component: 1}, questions["Activity"], query.ErrNoDelta},
		{query.Selection{}, listing((*query.Answer).Edges, query.EdgeOptions{Components: true}), query.ErrNoDelta},
		{query.Selection{}, questions["Components"], query.ErrNoDelta},
		{query.Selection{}, questions["Shells"], store.ErrInvalid},
		{query.Selection{Delta: "2", K: 2, Component: 3, Nodes: []string{"1"}}, questions["Edges"], query.ErrNoComponent},
		{query.Selection{Delta: "2", Component: 1}, questions["Timeline"], store.ErrInvalid},
		{query.Selection{From: "1", To: "1"}, questions["Deltas"], algo.ErrNoGaps},
		{two, questions["StaticCores"], store.ErrInvalid},
		{two, summing((*query.Answer).Shells, query.ShellOptions{By: by}), query.ErrNoColumn},
		{two, listing((*query.Answer).Components, query.ComponentOptions{By: by}), query.ErrNoColumn},
		{two, listing((*query.Answer).Components, query.ComponentOptions{Order: 9}), store.ErrInvalid},
		{two, summing((*query.Answer).Activity, 0), store.ErrInvalid},
		{two, summing((*query.Answer).Deltas, query.DeltaOptions{Percentiles: []float64{50, 0}}), store.ErrInvalid},
		{two, timeline(query.TimelineOptions{Every: "1", By: by}), query.ErrNoColumn},
		{two, timeline(query.TimelineOptions{}), store.ErrInvalid},
		{two, timeline(query.TimelineOptions{Every: "1.5"}), store.ErrInvalid},
		{two, timeline(query.TimelineOptions{Every: "1", Step: "0"}), store.ErrInvalid},
	} {
		if n, err := c.ask(t.Context(), answer(t, db, c.Selection)); n != 0 || !errors.Is(err, c.want) {
			t.Errorf("case %d: %d rows and %v, want %v", i, n, err, c.want)
		}
	}
}

func TestUnknownColumnNamesThoseKept(t *testing.T) {
	db := st.New(t, store.Options{})
	rows := []store.Row{{Source: "a", Target: "b", Kept: []string{"", ""}}}
	_, err := db.Ingest(t.Context(), st.Source(rows, store.RowOptions{Columns: columns}), store.IngestOptions{})
	st.Must(t, err)
	_, _, err = answer(t, db, query.Selection{}).Split(t.Context(), "kind", 3)
	if !errors.Is(err, query.ErrNoColumn) || !strings.Contains(err.Error(), "note, label") {
		t.Error(err)
	}
}

func TestNothingSelected(t *testing.T) {
	for what, db := range map[string]*store.Store{
		"never written": st.New(t, store.Options{}),
		"no edges":      storeOf(t, nil, store.ArchiveSpec{Delta: "2"}),
		"all earlier":   storeOf(t, oracle.Example(), store.ArchiveSpec{Delta: "2"}),
	} {
		for name, ask := range questions {
			for _, s := range []query.Selection{{Delta: "2", From: "24"}, {Delta: "1", K: query.Innermost, From: "1e30", Scope: query.ScopeWhole}} {
				n, err := ask(t.Context(), answer(t, db, suit(s, name)))
				if (n != 0 && name != "Compare") || errors.Is(err, algo.ErrNoGaps) != (name == "Deltas") || (err != nil && name != "Deltas") {
					t.Errorf("%s: %s gives %d rows and %v", what, name, n, err)
				}
			}
		}
	}
	if _, err := query.Select(t.Context(), storeOf(t, []index.Edge{{V: 1}}), query.Selection{Delta: "p50"}); !errors.Is(err, algo.ErrNoGaps) {
		t.Error(err)
	}
}

func TestCancelledQuestionsCanBeAskedAgain(t *testing.T) {
	db := storeOf(t, oracle.Example(), store.ArchiveSpec{Delta: "5"})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, ask := range questions {
		for _, s := range []query.Selection{{Delta: "5"}, {Delta: "5", From: "3"}, {Delta: "2", K: 2}, {Delta: "5", Nodes: []string{"1"}}} {
			want, err := ask(t.Context(), answer(t, db, suit(s, name)))
			st.Must(t, err)
			a := answer(t, db, suit(s, name))
			if n, err := ask(cancelled, a); n != 0 || !errors.Is(err, context.Canceled) {
				t.Errorf("%s of %+v: %d rows and %v", name, s, n, err)
			}
			if n, err := ask(t.Context(), a); n != want || err != nil {
				t.Errorf("%s of %+v again: %d rows and %v, want %d", name, s, n, err, want)
			}
		}
	}
}

func TestListsStopWhenCancelledOrLeft(t *testing.T) {
	db := storeOf(t, oracle.Cascade(100))
	for _, s := range []query.Selection{{Delta: "1"}, {Delta: "1", Component: 1}} {
		a := answer(t, db, s)
		for _, err := range a.Edges(t.Context(), query.EdgeOptions{}) {
			st.Must(t, err)
			break
		}
		ctx, cancel := context.WithCancel(t.Context())
		var last error
		n := 0
		for _, last = range a.Edges(ctx, query.EdgeOptions{}) {
			cancel()
			n++
		}
		if cancel(); n > 10 || !errors.Is(last, context.Canceled) {
			t.Errorf("%+v: %d elements, and then %v", s, n, last)
		}
	}
}

func TestClosedStore(t *testing.T) {
	for name, ask := range questions {
		db := storeOf(t, oracle.Cascade(100), store.ArchiveSpec{Delta: "1"})
		s := suit(query.Selection{Delta: "1"}, name)
		open := answer(t, db, s)
		st.Must(t, db.Close())
		if _, err := ask(t.Context(), open); !errors.Is(err, fs.ErrClosed) {
			t.Errorf("%s of a closed store: %v", name, err)
		}
		if _, err := query.Select(t.Context(), db, s); !errors.Is(err, fs.ErrClosed) {
			t.Errorf("Select: %v", err)
		}
	}
}

func TestQuestionsBeyondTheBudget(t *testing.T) {
	path := st.Path(t)
	db := st.Open(t, path, store.Options{Mode: store.Create})
	st.Ingest(t, db, oracle.Cascade(300), store.ArchiveSpec{Delta: "0"})
	st.Must(t, db.Close())
	db = st.Open(t, path, store.Options{Memory: 4000})
	for name, delta := range map[string]string{
		"Edges": "inf", "Components": "0", "Nodes": "0", "Shells": "0", "Compare": "", "StaticCores": "", "StaticTrusses": "",
	} {
		if n, err := questions[name](t.Context(), answer(t, db, query.Selection{Delta: delta})); n != 0 || !errors.Is(err, store.ErrMemory) {
			t.Errorf("%s: %d rows and %v", name, n, err)
		}
	}
	st.Same(t, "edges, which stream", len(edgesOf(t, db, query.Selection{Delta: "0"})), 302)
}

func TestParseScope(t *testing.T) {
	for _, scope := range []query.Scope{query.ScopeInterval, query.ScopeWhole} {
		if got, err := query.ParseScope(scope.String()); got != scope || err != nil {
			t.Errorf("%v: %v, %v", scope, got, err)
		}
	}
}
