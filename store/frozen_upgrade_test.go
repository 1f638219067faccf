package store_test

import (
	"bytes"
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
	"github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/migrations"
	"github.com/kdelta-db/kdelta/store"
)

// openWithSteps opens a store as a release with some more steps would.
func openWithSteps(ctx context.Context, path string, write bool, steps ...migrations.Step) (*store.Store, error) {
	db, err := snapshot.Open(ctx, path, snapshot.Settings{
		Write: write, History: append(migrations.Released(), steps...), Budget: shard.Budget{Workers: 1, Memory: 1 << 30},
	})
	return store.Over(db), err
}

// stepThatAddsABucket fails if it is applied twice.
var stepThatAddsABucket = migrations.Step{Name: "a test", Apply: func(tx *bolt.Tx) error {
	_, err := tx.CreateBucket([]byte("test"))
	return err
}}

func TestWriterUpgradesAndOlderReleaseRefuses(t *testing.T) {
	path, next := fileOfBytes(t, thawLatest(t)), migrations.Released().Latest()+1
	for _, write := range []bool{true, false} {
		db, err := openWithSteps(t.Context(), path, write, stepThatAddsABucket)
		storetest.Must(t, err)
		expectFrozen(t, db, frozenNetwork(), next)
		storetest.Must(t, db.Close())
	}
	upgraded := bytesOfFile(t, path)
	for _, mode := range []store.Mode{store.Read, store.Write, store.Create} {
		_, err := store.Open(t.Context(), path, store.Options{Mode: mode})
		if !errors.Is(err, migrations.ErrNewer) || !strings.Contains(err.Error(), "upgrade kdelta") {
			t.Errorf("mode %d: %v", mode, err)
		}
	}
	if !bytes.Equal(bytesOfFile(t, path), upgraded) {
		t.Error("a store that was refused has changed")
	}
}

func TestReaderUpgradesOnlyACopy(t *testing.T) {
	path, scratch := fileOfBytes(t, thawLatest(t)), t.TempDir()
	t.Setenv("TMPDIR", scratch)
	applied := false
	db, err := openWithSteps(t.Context(), path, false, migrations.Step{Apply: func(*bolt.Tx) error {
		applied = true
		return nil
	}})
	storetest.Must(t, err)
	expectFrozen(t, db, frozenNetwork(), migrations.Released().Latest())
	if err := db.Compact(t.Context()); !errors.Is(err, store.ErrReadOnly) {
		t.Errorf("compacting the copy: %v", err)
	}
	storetest.Must(t, db.Close())
	if left, _ := os.ReadDir(scratch); !applied || len(left) > 0 || !bytes.Equal(bytesOfFile(t, path), thawLatest(t)) {
		t.Errorf("applied: %t; left behind: %v; or the store has changed", applied, left)
	}
}

func TestFailedUpgradeChangesNothing(t *testing.T) {
	path, broken := fileOfBytes(t, thawLatest(t)), errors.New("broken")
	failing := migrations.Step{Name: "a failure", Apply: func(tx *bolt.Tx) error {
		return errors.Join(tx.DeleteBucket([]byte("objects")), broken)
	}}
	for _, write := range []bool{false, true} {
		if _, err := openWithSteps(t.Context(), path, write, stepThatAddsABucket, failing); !errors.Is(err, broken) {
			t.Errorf("got %v", err)
		}
	}
	if !bytes.Equal(bytesOfFile(t, path), thawLatest(t)) {
		t.Error("the store has changed")
	}
	storetest.Open(t, path, store.Options{Mode: store.Write}) // so no lock is left
}
