package store_test

import (
	"bytes"
	"context"
	"errors"
	"path/filepath"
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

func changeNothing(ctx context.Context, db *store.Store) error {
	return snapshot.Of(db).Change(ctx, func(*snapshot.Draft) error { return nil })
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
		if write {
			storetest.Must(t, changeNothing(t.Context(), db))
		}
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

func TestOlderStoreIsReadWhereItLies(t *testing.T) {
	path, scratch := fileOfBytes(t, thaw(t, 1)), t.TempDir()
	t.Setenv("TMPDIR", filepath.Join(scratch, "missing")) // so that no copy can be made
	for _, mode := range []store.Mode{store.Read, store.Write} {
		db := storetest.Open(t, path, store.Options{Mode: mode})
		expectFrozen(t, db, frozenNetwork(), 1)
		storetest.Must(t, db.Close())
	}
	if len(filesBeside(t, path)) != 1 || !bytes.Equal(bytesOfFile(t, path), thaw(t, 1)) {
		t.Error("the store or its folder has changed")
	}
}

func TestFailedUpgradeChangesNothing(t *testing.T) {
	path, broken := fileOfBytes(t, thawLatest(t)), errors.New("broken")
	failing := migrations.Step{Name: "a failure", Apply: func(tx *bolt.Tx) error {
		return errors.Join(tx.DeleteBucket([]byte("objects")), broken)
	}}
	db, err := openWithSteps(t.Context(), path, true, stepThatAddsABucket, failing)
	storetest.Must(t, err)
	if err := changeNothing(t.Context(), db); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	storetest.Must(t, db.Close())
	expectFrozen(t, storetest.Open(t, path, store.Options{Mode: store.Write}), frozenNetwork(), migrations.Released().Latest())
}
