package snapshot

import (
	"context"
	"errors"

	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

func (db *DB) contents(m *Manifest, needs boltfile.Needs) (boltfile.Contents, error) {
	data, err := m.encode()
	return boltfile.Contents{
		Manifest: data, Needs: needs,
		BatchBytes: db.batchBytes(), Progress: db.Progress("copying"),
	}, err
}

// Rewrite replaces the file with one that holds only what is live once edit has changed the manifest. It needs nothing
// else of the file to be sound. It also upgrades an older format.
func (db *DB) Rewrite(ctx context.Context, edit func(*Manifest)) error {
	if err := db.rewrite(ctx, edit); err != nil || !db.hasOlderFormat() {
		return err
	}
	// Only now is the file sure to be sound and as small as it can be. The upgrade leaves free space of its own.
	if err := db.Change(ctx, func(*Draft) error { return nil }); err != nil {
		return err
	}
	return db.rewrite(ctx, func(*Manifest) {})
}

func (db *DB) rewrite(ctx context.Context, edit func(*Manifest)) error {
	m, done, err := db.takeTurn(ctx)
	if err != nil {
		return err
	}
	defer done()
	edit(&m)
	contents, err := db.contents(&m, db.needs(&m))
	if err != nil {
		return err
	}
	if err := db.file.Rewrite(ctx, contents); err != nil {
		return err
	}
	db.publish(m)
	return nil
}

// Copy returns a copy of the store as it is now, as from [OpenCopy].
func (db *DB) Copy(ctx context.Context, path string) (*DB, error) {
	v, release, err := db.Pin()
	if err != nil {
		return nil, err
	}
	defer release()
	version := db.file.Version() // which is at least that of the view
	contents, err := db.contents(&v.Manifest, boltfile.Needs{Named: v.objects()})
	if err != nil {
		return nil, err
	}
	to, err := OpenCopy(ctx, path, db.file.Path(), version, db.settings)
	if err != nil {
		return nil, err
	}
	if err := db.file.CopyTo(ctx, to.file, contents); err != nil {
		return nil, errors.Join(err, to.Close())
	}
	to.publish(v.clone())
	return to, nil
}
