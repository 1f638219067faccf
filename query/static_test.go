package query_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
)

// simplify returns the first edge of each pair that has enough.
func simplify(edges []query.Edge, minParallel int) (pairs []query.Edge) {
	for _, e := range edges {
		parallel := func(f query.Edge) bool { return len(st.IDs([]query.Edge{e, f})) == 2 }
		if !slices.ContainsFunc(pairs, parallel) && len(st.Filter(edges, parallel)) >= minParallel {
			pairs = append(pairs, e)
		}
	}
	return pairs
}

// coreNumbers removes a node of least degree until none is left.
func coreNumbers(pairs []query.Edge) map[string]int64 {
	numbers, k := map[string]int64{}, int64(0)
	degree := func(id string) int {
		return len(st.Filter(pairs, func(e query.Edge) bool { return e.Source == id || e.Target == id }))
	}
	for ids := st.IDs(pairs); len(ids) > 0; {
		id := slices.MinFunc(ids, func(a, b string) int { return degree(a) - degree(b) })
		k = max(k, int64(degree(id)))
		numbers[id] = k
		pairs = st.Filter(pairs, func(e query.Edge) bool { return e.Source != id && e.Target != id })
		ids = st.Filter(ids, func(other string) bool { return other != id })
	}
	return numbers
}

// narrow sorts some items, and keeps those that a selection picks.
func narrow[T any](items []T, s query.Selection, open func(T) (u, v string, k int64)) []T {
	number := func(item T) int64 { _, _, k := open(item); return k }
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(number(b), number(a)) })
	if s.K == query.Innermost && len(items) > 0 {
		s.K = number(items[0])
	}
	return st.Filter(items, func(item T) bool {
		u, v, k := open(item)
		return (k == s.K || (k > s.K && !s.Shell)) && (len(s.Nodes) == 0 || slices.Contains(s.Nodes, u) || slices.Contains(s.Nodes, v))
	})
}

func TestStatic(t *testing.T) {
	eachSelection(t, 25, 4, func(w *world, s query.Selection) {
		s = bare(s)
		s.K, s.Shell = st.Pick(w.r, 0, 0, 2, 3, query.Innermost), w.r.IntN(5) == 0
		a, o := w.answer(s), query.StaticOptions{MinParallel: w.r.IntN(4)}
		pairs := simplify(w.expect(query.Selection{From: s.From, To: s.To}), o.MinParallel)

		var nodes []query.StaticNode
		numbers := coreNumbers(pairs)
		for _, id := range st.IDs(pairs) {
			nodes = append(nodes, query.StaticNode{ID: id, K: numbers[id]})
		}
		nodes = narrow(nodes, s, func(n query.StaticNode) (_, _ string, _ int64) { return n.ID, n.ID, n.K })
		st.Same(w.t, []any{s, o}, all(w.t, a.StaticCores(w.t.Context(), o)), nodes)

		var trusses []query.StaticPair
		for i, k := range oracle.Numbers(st.Plain(pairs), oracle.Support, index.Inf) {
			trusses = append(trusses, query.StaticPair{Source: pairs[i].Source, Target: pairs[i].Target, K: k + 2})
		}
		trusses = narrow(trusses, s, func(p query.StaticPair) (_, _ string, _ int64) { return p.Source, p.Target, p.K })
		st.Same(w.t, []any{s, o}, all(w.t, a.StaticTrusses(w.t.Context(), o)), trusses)
	})
}
