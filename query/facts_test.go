package query_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

// eachAnnotated checks some random selections in worlds with facts. The split is by a kept column, by a fact, or none,
// and the edges that the check gets have its value in place of their label.
func eachAnnotated(t *testing.T, check func(w *world, a *query.Answer, edges []query.Edge, by query.Split, facts map[string][]string)) {
	st.Seeds(t, 12, func(t *testing.T, r *rand.Rand) {
		w := newWorld(t, r)
		facts := w.annotate()
		for range 8 {
			s := w.sometimesBare(w.selection())
			s.Names = st.Pick(r, "", "name")
			edges, by := w.expect(s), w.split()
			if r.IntN(2) == 0 {
				by = query.Split{Column: "node.team", Values: []string{"(mixed)", "red", ""}}
				for i, e := range edges {
					edges[i].Kept = []string{e.Kept[0], teamOf(e, facts)}
				}
			}
			check(w, w.answer(s), edges, by, facts)
		}
	})
}

func shown(a *query.Answer, id string, facts map[string][]string) string {
	if a.Selection().Names == "" {
		return id
	}
	return cmp.Or(facts[id][1], id)
}

func TestProfiles(t *testing.T) {
	eachAnnotated(t, func(w *world, a *query.Answer, edges []query.Edge, by query.Split, facts map[string][]string) {
		var want []query.Profile
		for _, id := range st.IDs(edges) {
			at := st.Filter(edges, func(e query.Edge) bool { return e.Source == id || e.Target == id })
			p := query.Profile{Partners: len(st.IDs(at)) - 1, Facts: facts[id]}
			p.Node = query.Node{ID: shown(a, id, facts), Edges: len(at), MaxK: slices.Max(numbersOf(at)), Start: at[0].Time, End: at[len(at)-1].Time}
			p.Sent = len(st.Filter(at, func(e query.Edge) bool { return e.Source == id }))
			p.Received = len(st.Filter(at, func(e query.Edge) bool { return e.Target == id }))
			p.EdgesBy, _, _ = divide(at, by)
			want = append(want, p)
		}
		slices.SortStableFunc(want, func(a, b query.Profile) int { return cmp.Or(cmp.Compare(b.MaxK, a.MaxK), b.Edges-a.Edges) })
		got := all(w.t, a.Profiles(w.t.Context(), query.ProfileOptions{Roles: true, By: by, Facts: true}))
		st.Same(w.t, a.Selection(), got, want)
	})
}

func TestLinks(t *testing.T) {
	eachAnnotated(t, func(w *world, a *query.Answer, edges []query.Edge, by query.Split, facts map[string][]string) {
		var want []query.Link
		for i, first := range edges {
			same := func(e query.Edge) bool { return e.Source == first.Source && e.Target == first.Target }
			if slices.IndexFunc(edges, same) < i {
				continue
			}
			own := st.Filter(edges, same)
			link := query.Link{
				Source: shown(a, first.Source, facts), Target: shown(a, first.Target, facts),
				Edges: len(own), MaxK: slices.Max(numbersOf(own)), Start: first.Time, End: own[len(own)-1].Time,
			}
			link.EdgesBy, _, _ = divide(own, by)
			want = append(want, link)
		}
		slices.SortStableFunc(want, func(a, b query.Link) int { return b.Edges - a.Edges })
		st.Same(w.t, a.Selection(), all(w.t, a.Links(w.t.Context(), query.LinkOptions{By: by})), want)
	})
}

func TestFind(t *testing.T) {
	db := st.New(t, store.Options{})
	rows := []store.Row{{Source: "Anna", Target: "7"}, {Source: "an", Target: "70"}, {Source: "bob", Target: "eve"}}
	_, err := db.Ingest(t.Context(), st.Source(rows, store.RowOptions{}), store.IngestOptions{})
	st.Must(t, err)
	name := func(id, name string) store.NodeRow { return store.NodeRow{ID: id, Values: []string{name}} }
	annotate(t, db, []string{"name"}, name("7", "Ändern"), name("70", "Andy"), name("eve", "Anton"), name("ghost", "Andrea"), name("bob", "AN"))
	annotate(t, db, []string{"name"}, name("eve", "Zoe"))
	for _, c := range []struct {
		prefix, names string
		limit         int
		want          []query.Match
	}{
		{"an", "", 9, []query.Match{{ID: "an"}, {ID: "Anna"}}},
		{"an", "name", 9, []query.Match{{ID: "an"}, {ID: "bob", Name: "AN"}, {ID: "70", Name: "Andy"}, {ID: "Anna"}}},
		{"An", "name", 1, []query.Match{{ID: "bob", Name: "AN"}}},
		{"äN", "name", 9, []query.Match{{ID: "7", Name: "Ändern"}}},
		{"7", "", 1, []query.Match{{ID: "7"}}},
		{"ghost", "name", 9, nil},
		{"a", "name", 0, nil},
	} {
		got, err := answer(t, db, query.Selection{Names: c.names}).Find(t.Context(), c.prefix, c.limit)
		st.Must(t, err)
		st.Same(t, c, got, c.want)
	}
}

// A prune leaves gaps among the numbers of named nodes, and facts are looked up ahead across them.
func TestFactsAfterAPrune(t *testing.T) {
	db := st.New(t, store.Options{})
	var (
		rows  []store.Row
		facts []store.NodeRow
	)
	for i := range 200 {
		source, target := fmt.Sprint("s", i), fmt.Sprint("t", i)
		rows = append(rows, store.Row{Source: source, Target: target, Time: index.Time(i%2*1000 + i)})
		class := []string{fmt.Sprint(i % 3)}
		facts = append(facts, store.NodeRow{ID: source, Values: class}, store.NodeRow{ID: target, Values: class})
	}
	_, err := db.Ingest(t.Context(), st.Source(rows, store.RowOptions{}), store.IngestOptions{})
	st.Must(t, err)
	annotate(t, db, []string{"class"}, facts...)
	_, err = db.Prune(t.Context(), store.PruneOptions{Before: "1000"})
	st.Must(t, err)

	var want []query.Edge
	for i := 3; i < len(rows); i += 6 {
		want = append(want, query.Edge{Source: rows[i].Source, Target: rows[i].Target, Time: rows[i].Time})
	}
	st.Same(t, "class 0", edgesOf(t, db, query.Selection{Where: []string{"node.class<1"}}), want)
}
