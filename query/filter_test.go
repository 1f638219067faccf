package query_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

// annotate gives most of the world's nodes a team and a name, and returns those by id.
func (w *world) annotate() map[string][]string {
	facts := map[string][]string{}
	var rows []store.NodeRow
	for _, id := range st.IDs(w.Edges) {
		facts[id] = []string{"", ""}
		if w.r.IntN(6) > 0 {
			facts[id] = []string{st.Pick(w.r, "red", "red", "red", "blue", ""), st.Pick(w.r, "Name of "+id, "twin", "")}
			rows = append(rows, store.NodeRow{ID: id, Values: facts[id]})
		}
	}
	annotate(w.t, w.db, []string{"team", "name"}, rows...)
	return facts
}

func annotate(t *testing.T, db *store.Store, columns []string, rows ...store.NodeRow) {
	t.Helper()
	_, err := db.Annotate(t.Context(), st.Each(rows), store.AnnotateOptions{Columns: columns})
	st.Must(t, err)
}

func teamOf(e query.Edge, facts map[string][]string) string {
	if facts[e.Source][0] != facts[e.Target][0] {
		return "(mixed)"
	}
	return facts[e.Source][0]
}

// narrowing returns random values for Where and Without, and the test that they stand for.
func (w *world) narrowing(facts map[string][]string) (where, without []string, passes func(query.Edge) bool) {
	a, b, team := st.Pick(w.r, labels...), st.Pick(w.r, labels...), st.Pick(w.r, "red", "red", "(mixed)", "")
	var matches func(query.Edge) bool
	switch w.r.IntN(5) {
	case 0:
		where = []string{"label=" + a, "LABEL = " + b}
		matches = func(e query.Edge) bool { return e.Kept[1] == a || e.Kept[1] == b }
	case 1:
		where = []string{"label!=" + a, "note!=C"}
		matches = func(e query.Edge) bool { return e.Kept[1] != a && e.Kept[0] != "C" }
	case 2:
		where = []string{"node.team=" + team}
		matches = func(e query.Edge) bool { return teamOf(e, facts) == team }
	case 3:
		where = []string{"node.team!=" + team, "label!=" + a}
		matches = func(e query.Edge) bool { return teamOf(e, facts) != team && e.Kept[1] != a }
	default:
		matches = func(query.Edge) bool { return true }
	}
	for len(where)+len(without) == 0 || w.r.IntN(4) == 0 {
		without = append(without, st.Pick(w.r, st.IDs(w.Edges)...))
	}
	return where, without, func(e query.Edge) bool {
		return matches(e) && !slices.Contains(without, e.Source) && !slices.Contains(without, e.Target)
	}
}

// shownOf returns what a selection of the whole scope shows of the edges that pass.
func (w *world) shownOf(s query.Selection, passes func(query.Edge) bool) []query.Edge {
	edges := st.Filter(w.expect(query.Selection{Kind: s.Kind, Delta: s.Delta, From: s.From, To: s.To, Scope: s.Scope}), passes)
	if s.K == query.Innermost {
		s.K = slices.Max(append(numbersOf(edges), 0))
	}
	edges = st.Filter(edges, func(e query.Edge) bool { return e.K == s.K || (e.K > s.K && !s.Shell) })
	for i, id := range oracle.Components(st.Plain(edges), w.delta(s.Delta)) {
		edges[i].Component = id
	}
	return st.Filter(edges, func(e query.Edge) bool {
		return len(s.Nodes) == 0 || slices.Contains(s.Nodes, e.Source) || slices.Contains(s.Nodes, e.Target)
	})
}

func TestNarrowedEdgesFollowTheDefinition(t *testing.T) {
	st.Seeds(t, 25, func(t *testing.T, r *rand.Rand) {
		w := newWorld(t, r)
		if len(w.Edges) == 0 {
			return
		}
		facts := w.annotate()
		for range 12 {
			where, without, passes := w.narrowing(facts)
			narrowed := st.Network{Clock: w.Clock, Edges: st.Filter(w.Edges, passes)}
			s := narrowed.Selection(t, r, st.Pick(r, kinds...), w.deltas[st.Pick(r, 0, 0, 1, 2)])
			want := narrowed.Select(t, s)
			if s.Scope == query.ScopeWhole {
				s.Component = 0
				want = w.shownOf(s, passes)
			}
			s.Where, s.Without = where, without
			st.Same(t, s, all(t, w.answer(s).Edges(t.Context(), query.EdgeOptions{Components: true})), want)
			if s.Component == 0 { // without components, the edges at a node are found in another way
				for i := range want {
					want[i].Component = 0
				}
				st.Same(t, s, edgesOf(t, w.db, s), want)
			}
		}
	})
}

// A hub lifts the stored numbers far above those that are left without it, so the search must lower its floor.
func TestInnermostFarBelowTheStoredNumbers(t *testing.T) {
	edges := []index.Edge{{U: 3, V: 4}, {U: 4, V: 5}, {U: 5, V: 3}, {U: 6, V: 7}}
	for range 100 {
		edges = append(edges, index.Edge{U: 1, V: 2}, index.Edge{U: 1, V: 3})
	}
	db := storeOf(t, edges, store.ArchiveSpec{Delta: "1"})
	got := edgesOf(t, db, query.Selection{Delta: "1", K: query.Innermost, Without: []string{"1"}})
	st.Same(t, "the numbers", numbersOf(got), []int64{2, 2, 2})
}

func TestNarrowingErrors(t *testing.T) {
	db := storeOf(t, []index.Edge{{U: 1, V: 2}})
	annotate(t, db, []string{"team"}, store.NodeRow{ID: "1", Values: []string{"red"}})
	for _, c := range []struct {
		s    query.Selection
		is   error
		says string
	}{
		{query.Selection{Where: []string{"team"}}, store.ErrInvalid, "Where: "},
		{query.Selection{Where: []string{"node.team<red"}}, store.ErrInvalid, "compares numbers"},
		{query.Selection{Where: []string{"team=red"}}, query.ErrNoColumn, "this store has node.team"},
		{query.Selection{Where: []string{"node.age>1"}}, query.ErrNoColumn, `no such fact about nodes: "age"; this store has team`},
		{query.Selection{Without: []string{"3"}}, query.ErrNoNode, "Without: "},
		{query.Selection{Names: "name"}, query.ErrNoColumn, "Names: "},
	} {
		_, err := query.Select(t.Context(), db, c.s)
		if !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%+v: got %v, want %v with %q", c.s, err, c.is, c.says)
		}
	}
}

func TestStoredNumbersPruneTheNarrowedNetwork(t *testing.T) {
	var decomposed int64
	db := st.New(t, store.Options{Progress: func(p store.Progress) {
		if strings.Contains(p.Task, "numbers at") {
			decomposed = p.Total
		}
	}})
	var edges []index.Edge
	for i := range index.Node(50) {
		edges = append(edges, index.Edge{U: 100 + i, V: 200 + i, T: index.Time(i)})
	}
	for range 5 {
		edges = append(edges, index.Edge{U: 1, V: 2, T: 25}, index.Edge{U: 2, V: 3, T: 25})
	}
	st.Ingest(t, db, edges, store.ArchiveSpec{Delta: "2"})
	for _, s := range []query.Selection{{Delta: "2", K: 2}, {Delta: "1", K: 5}, {Delta: "2", K: query.Innermost}} {
		s.Without = []string{"3"}
		decomposed = 0
		st.Same(t, s, numbersOf(edgesOf(t, db, s)), []int64{5, 5, 5, 5, 5})
		st.Same(t, "the edges that were decomposed", decomposed, 5)
	}
}
