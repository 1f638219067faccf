package store_test

import (
	"context"
	"errors"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/store"
)

const (
	frozenEdgeCount = "650 edges"
	longWait        = time.Minute
)

// holdInChild returns once another process has the frozen store open.
func holdInChild(t *testing.T, path string, mode store.Mode) *childProcess {
	t.Helper()
	c := startChild(t, childOrder{Path: path, Mode: mode})
	storetest.Same(t, "the holder's answer", c.line(), frozenEdgeCount)
	return c
}

func TestReadersRunSideBySide(t *testing.T) {
	path := fileOfBytes(t, thawLatest(t))
	holdInChild(t, path, store.Read)
	holdInChild(t, path, store.Read)
	db := storetest.Open(t, path, store.Options{})
	var group errgroup.Group
	for range 4 {
		group.Go(func() error {
			_, err := storetest.Read(t.Context(), db)
			return err
		})
	}
	storetest.Must(t, group.Wait())
}

func TestSecondWriterWaitsItsTurn(t *testing.T) {
	for _, modes := range [][2]store.Mode{{store.Write, store.Write}, {store.Write, store.Create}} {
		path := fileOfBytes(t, thawLatest(t))
		holder := holdInChild(t, path, modes[0])
		open := func(ctx context.Context, wait time.Duration, onWait func(), want error, wantCalls int) {
			t.Helper()
			calls := 0
			db, err := store.Open(ctx, path, store.Options{Mode: modes[1], Wait: wait, OnWait: func() {
				calls++
				onWait()
			}})
			if !errors.Is(err, want) || calls != wantCalls {
				t.Fatalf("modes %v, waiting %v: %v, with %d calls of OnWait", modes, wait, err, calls)
			}
			if err == nil {
				storetest.Must(t, db.Close())
			}
		}
		open(t.Context(), 0, func() {}, store.ErrLocked, 0)
		open(t.Context(), 100*time.Millisecond, func() {}, store.ErrLocked, 1)
		ctx, cancel := context.WithCancel(t.Context())
		open(ctx, longWait, cancel, context.Canceled, 1)
		open(t.Context(), longWait, func() { holder.finish() }, nil, 1)
	}
}

func TestLockHoldsAcrossASwap(t *testing.T) {
	ctx, path := t.Context(), fileOfBytes(t, thawLatest(t))
	holder := storetest.Open(t, path, store.Options{Mode: store.Write})
	var want storetest.Contents
	waiter := storetest.Open(t, path, store.Options{Mode: store.Write, Wait: longWait, OnWait: func() {
		storetest.Must(t, holder.Compact(ctx))
		if _, err := store.Open(ctx, path, store.Options{Mode: store.Write}); !errors.Is(err, store.ErrLocked) {
			t.Errorf("after the swap: %v", err)
		}
		storetest.Must(t, crashChanges["prune"].do(ctx, holder))
		var err error
		want, err = storetest.Read(ctx, holder)
		storetest.Must(t, errors.Join(err, holder.Close()))
	}})
	got, err := storetest.Read(ctx, waiter)
	storetest.Must(t, err)
	storetest.Same(t, "what the waiter reads", got, want)
}

func expectEdgeCount(t *testing.T, path string, want int) {
	t.Helper()
	info, err := storetest.Open(t, path, store.Options{}).Info()
	storetest.Must(t, err)
	storetest.Same(t, "edges", info.Edges, want)
	storetest.Same(t, "the folder", filesBeside(t, path), []string{filepath.Base(path)})
}

func TestProcessesCreateOneStoreAtOnce(t *testing.T) {
	for range 4 {
		path := storetest.Path(t)
		var children []*childProcess
		for _, change := range []string{"first ingest", "append"} {
			children = append(children, startChild(t, childOrder{Path: path, Mode: store.Create, Wait: longWait, Change: change}))
		}
		for _, c := range children {
			_, outcome := c.finish()
			storetest.Same(t, "the outcome", outcome, "done")
		}
		want := storetest.New(t, store.Options{})
		storetest.Resize(want, 1000, 1000, 1000)
		storetest.Must(t, errors.Join(crashChanges["first ingest"].do(t.Context(), want), crashChanges["append"].do(t.Context(), want)))
		info, err := want.Info()
		storetest.Must(t, err)
		expectEdgeCount(t, path, info.Edges)
	}
}

// Handles lock each other out as processes do, and start much closer together.
func TestCrowdOfWritersLosesNothing(t *testing.T) {
	const writers = 6
	for range 12 {
		ctx, path, start := t.Context(), storetest.Path(t), make(chan struct{})
		var group errgroup.Group
		for i := range writers {
			group.Go(func() error {
				<-start
				db, err := store.Open(ctx, path, store.Options{Mode: store.Create, Wait: longWait})
				if err != nil {
					return err
				}
				_, err = db.Ingest(ctx, frozenSource(frozenRows(1, index.Time(i), 1, 2)), store.IngestOptions{})
				return errors.Join(err, db.Compact(ctx), db.Close())
			})
		}
		close(start)
		storetest.Must(t, group.Wait())
		expectEdgeCount(t, path, writers)
	}
}

func TestCheckRunsBesideChanges(t *testing.T) {
	ctx := t.Context()
	db := storetest.Open(t, fileOfBytes(t, thawLatest(t)), store.Options{Mode: store.Write})
	changing, stop := context.WithCancel(ctx)
	var checker sync.WaitGroup
	defer checker.Wait()
	defer stop()
	checker.Go(func() {
		for changing.Err() == nil {
			if faults, err := db.Check(ctx, store.CheckOptions{}); err != nil {
				t.Errorf("%v: %+v", err, faults)
				return
			}
		}
	})
	for range 8 {
		_, err := db.Decompose(ctx, crashSpecs[0])
		storetest.Must(t, errors.Join(err, db.Compact(ctx)))
		_, err = db.Drop(ctx, crashSpecs[0])
		storetest.Must(t, err)
	}
}
