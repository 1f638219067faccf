package snapshot

import (
	"context"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// A Draft is the next manifest while it is being built, with the means to write what it will name.
type Draft struct {
	Manifest
	DB     *DB
	Writer *boltfile.Writer
	// Spool lies beside the store, where there is room for data of its size.
	Spool *spool.Spool
	Sizes Sizes
}

// View returns the draft as it stands.
func (d *Draft) View() *View { return newView(d.Writer, d.clone()) }

// takeTurn waits until no other change is under way, and returns a copy of the manifest.
func (db *DB) takeTurn(ctx context.Context) (m Manifest, done func(), err error) {
	select {
	case <-ctx.Done():
		return m, nil, ctx.Err()
	case db.turn <- struct{}{}:
	}
	if db.current == nil {
		<-db.turn
		return m, nil, fs.ErrClosed
	}
	return db.current.clone(), func() { <-db.turn }, nil
}

func (db *DB) publish(m Manifest) {
	db.mu.Lock()
	defer db.mu.Unlock()
	db.current = newView(db.file, m)
}

func (db *DB) isLive() func(boltfile.Object) bool {
	live := db.live()
	return func(o boltfile.Object) bool { return live[o] }
}

// Change has edit build a draft, and then makes that the store: all of it, or after any error none.
func (db *DB) Change(ctx context.Context, edit func(*Draft) error) error {
	m, done, err := db.takeTurn(ctx)
	if err != nil {
		return err
	}
	defer done()
	writer, err := db.file.Begin(db.Budget().Memory/16, db.isLive())
	if err != nil {
		return err
	}
	d := &Draft{m, db, writer, spool.New(filepath.Dir(db.file.Path()), db.Budget().Scratch()), db.sizes}
	defer d.Spool.Close()
	if db.file.Version() < db.settings.History.Latest() && db.settings.Upgrade != nil {
		if err := db.settings.Upgrade(ctx, d); err != nil {
			return err
		}
	}
	if err := edit(d); err != nil {
		return err
	}
	data, err := d.encode()
	if err == nil {
		err = ctx.Err()
	}
	if err == nil {
		err = writer.Publish(data)
	}
	if err == nil {
		db.publish(d.Manifest)
		writer.Finish(db.isLive())
	}
	return err
}

// Rewrite replaces the file with one that holds only what is live once edit has changed the manifest. It needs nothing
// else of the file to be sound.
func (db *DB) Rewrite(ctx context.Context, edit func(*Manifest)) error {
	m, done, err := db.takeTurn(ctx)
	if err != nil {
		return err
	}
	defer done()
	edit(&m)
	data, err := m.encode()
	if err != nil {
		return err
	}
	objects := map[boltfile.Object]bool{}
	m.addObjects(objects)
	db.mu.Lock()
	for v := range db.pins {
		v.addObjects(objects)
	}
	db.mu.Unlock()
	if err := db.file.Rewrite(ctx, data, slices.Collect(maps.Keys(objects)), db.Progress("copying")); err != nil {
		return err
	}
	db.publish(m)
	return nil
}
