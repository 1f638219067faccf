package query_test

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/realdata"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
	"github.com/kdelta-db/kdelta/store/edgelist"
)

// plainPairs tries every two edges.
func plainPairs(edges []query.Edge, within index.Delta, object func(query.Edge) string, nodes []string) (pairs []query.Pair) {
	wanted := func(e query.Edge) bool {
		return len(nodes) == 0 || slices.Contains(nodes, e.Source) || slices.Contains(nodes, e.Target)
	}
	for i, later := range edges {
		for _, earlier := range edges[:i] {
			lag := later.Time.Since(earlier.Time)
			same := object(earlier) == object(later) && object(later) != ""
			if same && earlier.Source != later.Source && lag <= within && (wanted(earlier) || wanted(later)) {
				pairs = append(pairs, query.Pair{Source: earlier.Source, Target: later.Source, Time: later.Time, Object: object(later), Lag: lag})
			}
		}
	}
	return pairs
}

func plainCounts(pairs []query.Pair, least int64) (counts []query.PairCount) {
	at, seen := map[[2]string]int{}, map[[3]string]bool{}
	for _, p := range pairs {
		key := [2]string{min(p.Source, p.Target), max(p.Source, p.Target)}
		if _, known := at[key]; !known {
			at[key] = len(counts)
			counts = append(counts, query.PairCount{Source: p.Source, Target: p.Target, Start: p.Time})
		}
		c := &counts[at[key]]
		c.Count++
		c.End = p.Time
		if withObject := [3]string{key[0], key[1], p.Object}; !seen[withObject] {
			seen[withObject] = true
			c.Objects++
		}
	}
	slices.SortStableFunc(counts, func(a, b query.PairCount) int { return cmp.Compare(b.Count, a.Count) })
	return st.Filter(counts, func(c query.PairCount) bool { return c.Count >= least })
}

func plainViral(pairs []query.Pair) *query.ViralObject {
	counts := map[string]int64{}
	for _, p := range pairs {
		counts[p.Object]++
	}
	for object, n := range counts {
		if 2*n > int64(len(pairs)) {
			return &query.ViralObject{Object: object, Pairs: n, AllPairs: int64(len(pairs))}
		}
	}
	return nil
}

func TestPairs(t *testing.T) {
	eachSelection(t, 30, 6, func(w *world, s query.Selection) {
		if w.r.IntN(4) > 0 {
			s = bare(s)
		}
		o := query.PairOptions{Within: st.Pick(w.r, "0", "inf", w.deltas[0], w.deltas[2])}
		object := func(e query.Edge) string { return e.Target }
		if len(w.Edges) > 0 && w.r.IntN(2) == 0 {
			o.On = columns[1]
			object = func(e query.Edge) string { return e.Kept[1] }
		}
		everywhere := s
		everywhere.Nodes = nil
		want := plainPairs(w.expect(everywhere), w.delta(o.Within), object, s.Nodes)

		a, what, least := w.answer(s), []any{s, o}, w.r.Int64N(4)
		st.Same(w.t, what, all(w.t, a.Pairs(w.t.Context(), o)), want)
		st.Same(w.t, what, all(w.t, a.PairCounts(w.t.Context(), o, least)), plainCounts(want, least))
		viral, err := a.ViralObject(w.t.Context(), o)
		st.Must(w.t, err)
		st.Same(w.t, what, viral, plainViral(want))
	})
}

func TestPairsKeepToTheBudget(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	edges := make([]index.Edge, 1500)
	for i := range edges {
		edges[i] = index.Edge{U: index.Node(r.IntN(100)), V: index.Node(100 + r.IntN(3)), T: index.Time(i - 700)}
	}
	path := st.Path(t)
	db := st.Open(t, path, store.Options{Mode: store.Create})
	st.Ingest(t, db, edges)
	st.Must(t, db.Close())
	a := answer(t, st.Open(t, path, store.Options{Memory: 128 << 10}), query.Selection{})

	o := query.PairOptions{Within: "40"}
	want := plainCounts(all(t, a.Pairs(t.Context(), o)), 2)
	if got := all(t, a.PairCounts(t.Context(), o, 2)); len(want) < 4000 || !slices.Equal(got, want) {
		t.Errorf("got %d counts, which differ from the %d that the pairs give", len(got), len(want))
	}
	if _, err := st.Collect(a.Pairs(t.Context(), query.PairOptions{Within: "inf"})); !errors.Is(err, store.ErrMemory) {
		t.Errorf("a window beyond the budget gave %v", err)
	}
}

// The Coordination Network Toolkit finds the same numbers of pairs of accounts, and of accounts.
func TestPairsOfRealRetweets(t *testing.T) {
	db, _ := load(t, realdata.Path(t, "russian_coord_tweets.csv.gz"),
		edgelist.Options{Source: "account_id", Target: "object_id", Time: "timestamp_share", Bipartite: true})
	a := answer(t, db, query.Selection{})
	for within, want := range map[string][3]int{"10s": {1098, 1092, 1525}, "60s": {6281, 6206, 3954}} {
		o := query.PairOptions{Within: within}
		counts, accounts := all(t, a.PairCounts(t.Context(), o, 1)), map[string]bool{}
		for _, c := range counts {
			accounts[c.Source], accounts[c.Target] = true, true
		}
		st.Same(t, within, [3]int{len(all(t, a.Pairs(t.Context(), o))), len(counts), len(accounts)}, want)
	}
}
