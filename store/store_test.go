package store_test

import (
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

// everyChange returns one call of each method that changes a store of the paper's example with a core archive at 5.
func everyChange(ctx context.Context, db *store.Store) map[string]func() error {
	return map[string]func() error{
		"Ingest": func() error {
			_, err := db.Ingest(ctx, st.Source(st.Rows(oracle.Cascade(3)), store.RowOptions{}), store.IngestOptions{})
			return err
		},
		"Decompose": func() error { _, err := db.Decompose(ctx, store.ArchiveSpec{Delta: "2"}); return err },
		"Drop":      func() error { _, err := db.Drop(ctx, store.ArchiveSpec{Delta: "5"}); return err },
		"Prune":     func() error { _, err := db.Prune(ctx, store.PruneOptions{Before: "4"}); return err },
		"Compact":   func() error { return db.Compact(ctx) },
	}
}

func TestRefusedChanges(t *testing.T) {
	path := st.Path(t)
	db := st.Open(t, path, store.Options{Mode: store.Create})
	st.Ingest(t, db, oracle.Example(), store.ArchiveSpec{Delta: "5"})
	want := contentsOf(t, db)
	refuse := func(ctx context.Context, cause error) {
		for name, change := range everyChange(ctx, db) {
			if err := change(); !errors.Is(err, cause) {
				t.Errorf("%s: %v, want %v", name, err, cause)
			}
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	refuse(cancelled, context.Canceled)
	st.Must(t, db.Close())
	refuse(t.Context(), fs.ErrClosed)
	db = st.Open(t, path, store.Options{})
	refuse(t.Context(), store.ErrReadOnly)
	pruned, err := db.Prune(t.Context(), store.PruneOptions{Before: "4", DryRun: true})
	st.Must(t, err)
	st.Same(t, "a dry run", pruned, store.Pruned{Removed: 3, Edges: 9})
	st.Same(t, "afterwards", contentsOf(t, db), want)
}

func TestBadRequestsChangeNothing(t *testing.T) {
	db := st.New(t, store.Options{})
	st.Ingest(t, db, oracle.Example(), store.ArchiveSpec{Delta: "5"})
	want := contentsOf(t, db)
	for _, spec := range []store.ArchiveSpec{{}, {Delta: "-1"}, {Delta: "1h"}, {Delta: "p0"}, {Kind: 9, Delta: "1"}} {
		_, decomposing := db.Decompose(t.Context(), store.ArchiveSpec{Delta: "2"}, spec)
		_, dropping := db.Drop(t.Context(), store.ArchiveSpec{Delta: "5"}, spec)
		if !errors.Is(decomposing, store.ErrInvalid) || !errors.Is(dropping, store.ErrInvalid) {
			t.Errorf("%+v: %v; %v", spec, decomposing, dropping)
		}
	}
	_, err := db.Drop(t.Context(), store.ArchiveSpec{Delta: "5"}, store.ArchiveSpec{Kind: algo.Truss, Delta: "5"})
	if !errors.Is(err, store.ErrNoArchive) || !strings.Contains(err.Error(), "has core at 5") {
		t.Error(err)
	}
	for _, before := range []string{"", "x", "2004-05-01"} {
		if _, err := db.Prune(t.Context(), store.PruneOptions{Before: before}); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("before %q: %v", before, err)
		}
	}
	st.Same(t, "afterwards", contentsOf(t, db), want)
}

func TestOpenCreatesNothing(t *testing.T) {
	path := st.Path(t)
	for want, options := range map[error][]store.Options{
		fs.ErrNotExist:   {{}, {Mode: store.Write}},
		store.ErrInvalid: {{Mode: 9}, {Mode: store.Create, Workers: -1}, {Mode: store.Create, Memory: -1}},
	} {
		for _, o := range options {
			if _, err := store.Open(t.Context(), path, o); !errors.Is(err, want) {
				t.Errorf("%+v: %v, want %v", o, err, want)
			}
		}
	}
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		t.Error(err)
	}
}

func TestArchiveIsComputedOnce(t *testing.T) {
	db := st.New(t, store.Options{})
	st.Ingest(t, db, oracle.Example(), store.ArchiveSpec{Delta: "3"})
	was := manifestOf(t, db).Archives[0].Parts
	got, err := db.Decompose(t.Context(), store.ArchiveSpec{Delta: "3.5"}, store.ArchiveSpec{Delta: "P50.0"})
	st.Must(t, err)
	st.Same(t, "archives", got, []store.Archive{{Delta: 3, MaxK: 2}, {Delta: 3, MaxK: 2, Names: []string{"p50"}}})
	st.Same(t, "parts", manifestOf(t, db).Archives[0].Parts, was)
}

func TestHugeDeltaIsRefusedBeforeStarting(t *testing.T) {
	var started atomic.Bool
	db := st.New(t, store.Options{Memory: 1 << 16, Progress: func(p store.Progress) {
		started.Store(started.Load() || strings.Contains(p.Task, "inf"))
	}})
	st.Resize(db, 64, 512, 0)
	st.Ingest(t, db, oracle.Cascade(5000))
	done, err := db.Decompose(t.Context(), store.ArchiveSpec{Delta: "1"}, store.ArchiveSpec{Delta: "inf"})
	if !errors.Is(err, store.ErrMemory) || started.Load() {
		t.Errorf("%v; started: %v", err, started.Load())
	}
	st.Same(t, "returned", done, nil)
	st.Same(t, "stored", contentsOf(t, db).Info.Archives, done)
}

func TestAnswerOutlivesChanges(t *testing.T) {
	db := st.New(t, store.Options{})
	st.Ingest(t, db, oracle.Example(), store.ArchiveSpec{Delta: "5"})
	s := query.Selection{Delta: "5"}
	answer, err := query.Select(t.Context(), db, s)
	st.Must(t, err)
	defer answer.Close()
	for _, name := range []string{"Ingest", "Prune", "Drop", "Compact", "Decompose"} {
		st.Must(t, everyChange(t.Context(), db)[name]())
	}
	got, err := st.Collect(answer.Edges(t.Context(), query.EdgeOptions{Components: true}))
	st.Must(t, err)
	then := st.New(t, store.Options{})
	st.Ingest(t, then, oracle.Example())
	st.Same(t, "edges", got, st.Network{Edges: contentsOf(t, then).Edges}.Select(t, s))
}

func TestReadersBesideWriters(t *testing.T) {
	const rounds, each, delta = 12, 8, 3
	db := st.New(t, store.Options{Workers: 2})
	st.Ingest(t, db, nil, store.ArchiveSpec{Delta: "3"})
	check := func(err error) {
		if err != nil {
			t.Error(err)
		}
	}
	var (
		readers, writers sync.WaitGroup
		done             atomic.Bool
	)
	for _, s := range []query.Selection{{Delta: "3"}, {Delta: "3", From: "20"}, {Delta: "3", Kind: algo.Truss}} {
		readers.Go(func() {
			for !done.Load() {
				edges, err := st.Edges(t.Context(), db, s)
				check(err)
				want := oracle.Numbers(st.Plain(edges), oracle.Weights[s.Kind], delta)
				if !slices.EqualFunc(edges, want, func(e query.Edge, k int64) bool { return e.K == k }) {
					t.Errorf("%+v: got %v, want the numbers %v", s, edges, want)
					return
				}
			}
		})
	}
	var stored atomic.Int64
	for writer := range uint64(2) {
		writers.Go(func() {
			r := rand.New(rand.NewPCG(writer, 0))
			for round := range rounds {
				rows := make([]store.Row, each)
				for i := range rows {
					rows[i] = store.Row{Source: st.Pick(r, "a", "b", "1"), Target: st.Pick(r, "b", "1", "2"), Time: index.Time(5*round + r.IntN(20))}
				}
				ingested, err := db.Ingest(t.Context(), st.Source(rows, store.RowOptions{}), store.IngestOptions{})
				check(err)
				pruned, err := db.Prune(t.Context(), store.PruneOptions{Before: index.Clock{}.FormatTime(index.Time(2 * round))})
				check(err)
				if stored.Add(int64(ingested.Added - pruned.Removed)); round%4 == 1 {
					check(db.Compact(t.Context()))
				}
			}
		})
	}
	writers.Wait()
	done.Store(true)
	readers.Wait()
	st.Same(t, "edges", int64(contentsOf(t, db).Info.Edges), stored.Load())
}
