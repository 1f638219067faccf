package store_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/synth"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

// With the usual sizes, a store is too large for the oracle. Package algo, which has no seams at the interval's ends
// and no appends, stands in for it.
func TestUsualSizes(t *testing.T) {
	const n, delta = 220_000, 3600
	edges, err := synth.Generate("forum", n, 1)
	st.Must(t, err)
	index.Sort(edges)
	db := st.FullSize(t, st.Path(t), store.Options{Mode: store.Create})
	specs := []store.ArchiveSpec{{Delta: fmt.Sprint(delta)}, {Kind: algo.Truss, Delta: fmt.Sprint(delta)}}
	st.Ingest(t, db, slices.Concat(edges[:50_000], edges[51_000:n-3000]), specs...)
	st.Ingest(t, db, slices.Concat(edges[n-3000:], edges[50_000:51_000]))
	_, err = db.Prune(t.Context(), store.PruneOptions{Before: fmt.Sprint(edges[5000].T)})
	st.Must(t, err)
	_, err = db.Check(t.Context(), store.CheckOptions{Deep: true})
	st.Must(t, err)
	if segments := len(manifestOf(t, db).Segments); segments < 2 {
		t.Fatalf("only %d segments", segments)
	}

	for _, spec := range specs {
		s := query.Selection{Kind: spec.Kind, Delta: spec.Delta, From: fmt.Sprint(edges[120_000].T), To: fmt.Sprint(edges[145_000].T)}
		got, err := st.Edges(t.Context(), db, s)
		st.Must(t, err)
		want, err := algo.Numbers(t.Context(), st.Plain(got), spec.Kind, delta)
		st.Must(t, err)
		if len(got) <= 25_000 || !slices.EqualFunc(got, want, func(e query.Edge, k int64) bool { return e.K == k }) {
			t.Errorf("%+v: the %d edges do not have the numbers of their interval", s, len(got))
		}
	}
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // which empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestCachesStayWithinTheMemoryBudget(t *testing.T) {
	const n, memory = 100_000, 4 << 20
	padding := strings.Repeat("z", 200) // so that the ids take five times the budget, and the kept values too
	rows := make([]store.Row, n)
	for i := range rows {
		text := fmt.Sprint(i, padding)
		rows[i] = store.Row{Source: text, Target: "1", Time: index.Time(i), Kept: []string{text}}
	}
	path := st.Path(t)
	writer := st.FullSize(t, path, store.Options{Mode: store.Create})
	ingestRows(t, writer, rows, store.RowOptions{Columns: []string{"note"}})

	db := st.FullSize(t, path, store.Options{Memory: memory})
	before := liveHeap()
	for from := 0; from < n; from += 250 { // short intervals, since only blocks that are read in part are cached
		got, err := st.Edges(t.Context(), db, query.Selection{From: fmt.Sprint(from), To: fmt.Sprint(from + 1)})
		st.Must(t, err)
		st.Same(t, "an id", got[0].Source, rows[from].Source)
	}
	if held := liveHeap() - before; held > memory {
		t.Errorf("the store holds %d bytes, and its budget is %d", held, memory)
	}
	runtime.KeepAlive(rows) // or freeing them would hide what the store holds
}
