package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/kdelta-db/kdelta/migrations"
)

// Options say how to open a file.
type Options struct {
	Write bool
	// Create allows the file to be missing. It then appears with the first manifest.
	Create bool
	// Wait is how long to wait for other processes, and OnWait, which may be nil, hears that the wait begins.
	Wait    time.Duration
	OnWait  func()
	History migrations.History
}

// A File is an open store. It is safe for concurrent use, with one [Writer] at a time.
type File struct {
	path    string
	options Options
	version int   // as found, or as upgraded in place
	unsound error // why bbolt must not write to it, though it was opened for writing

	mu        sync.RWMutex // guards the rest
	handle    *handle
	temporary string // the file that is really open, if it is to be removed on Close
}

// Open opens and locks a store: alone for writing, and beside other readers for reading.
func Open(ctx context.Context, path string, options Options) (*File, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target // so that a swap replaces the store and not a link to it
	}
	w := &waiter{time.Now().Add(options.Wait), options.OnWait}
	for {
		f := &File{path: path, options: options}
		err := f.open()
		if err == nil {
			return f, nil
		}
		_ = f.Close()
		if errors.Is(err, ErrLocked) {
			err = w.pause(ctx)
		}
		if err != nil && !errors.Is(err, errReplaced) {
			return nil, err
		}
	}
}

func (f *File) open() error {
	info, err := os.Stat(f.path)
	switch {
	case f.options.Create && isVacant(info, err):
		return f.create()
	case err != nil:
		return explain(err, f.path)
	case !info.Mode().IsRegular() || info.Size() == 0:
		return ErrNotStore
	}

	// A writable open reads the list of free pages, so look first without the right to write.
	if f.handle, err = tryLock(f.path, shared); err != nil {
		return err
	}
	if f.version, err = f.handle.version(); err != nil {
		return err
	}
	if err := f.options.History.Supports(f.version); err != nil {
		return err
	}
	old := f.version < f.options.History.Latest()
	if !f.options.Write && !old {
		return nil
	}
	if err := f.Audit(); errors.Is(err, ErrDamaged) && !old {
		f.unsound = err
		return nil
	} else if err != nil {
		return err
	}
	return f.reopenWritable(old)
}

func isVacant(info fs.FileInfo, err error) bool {
	return errors.Is(err, fs.ErrNotExist) || (err == nil && info.Mode().IsRegular() && info.Size() == 0)
}

// reopenWritable trades the shared lock for an exclusive one, on a copy if the caller only reads, and upgrades.
func (f *File) reopenWritable(upgrade bool) (err error) {
	path := f.path
	if !f.options.Write {
		if err := f.copyAside(); err != nil {
			return fmt.Errorf("copying a store of format version %d to upgrade it: %w", f.version, err)
		}
		path = f.temporary
	}
	if err := f.handle.db.Close(); err != nil {
		return err
	}
	if f.handle, err = tryLock(path, exclusive); err != nil {
		return err
	}
	if version, err := f.handle.version(); err != nil {
		return err
	} else if version != f.version {
		return errReplaced
	}
	if !upgrade {
		return nil
	}
	history, from := f.options.History, f.version
	if f.options.Write {
		f.version = history.Latest()
	}
	return f.handle.update(func(tx *bolt.Tx) error {
		if err := history.Upgrade(tx, from); err != nil {
			return err
		}
		return putVersion(tx, history.Latest())
	})
}

func (f *File) copyAside() error {
	aside, err := os.CreateTemp("", "kdelta-upgrade-*")
	if err != nil {
		return err
	}
	f.temporary = aside.Name()
	_, err = io.Copy(aside, io.NewSectionReader(f.handle.file, 0, 1<<62))
	return errors.Join(err, aside.Close())
}

// Path returns where the store is, or is to be.
func (f *File) Path() string { return f.path }

// Version returns the store's format version.
func (f *File) Version() int { return f.version }

// Size returns the length of the file in bytes.
func (f *File) Size() (size int64, err error) {
	err = f.view(func(t *tree) error {
		info, err := t.file.Stat()
		if err == nil {
			size = info.Size()
		}
		return err
	})
	return size, err
}

func (f *File) view(read func(*tree) error) error {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if f.handle == nil {
		return fs.ErrClosed
	}
	return f.handle.view(read)
}

// Audit checks the structure of the whole file, but no record.
func (f *File) Audit() error { return f.view((*tree).audit) }

// Manifest returns the manifest, or nil if the store is yet to appear.
func (f *File) Manifest() (manifest []byte, err error) {
	err = f.view(func(t *tree) error {
		if f.unborn() {
			return nil
		}
		meta, err := t.bucket([]byte(metaBucket))
		if err == nil {
			manifest, err = t.record(meta, meta.sequence, []byte(manifestKey))
		}
		return err
	})
	return manifest, err
}

// Get implements [Reader].
func (f *File) Get(o Object, key []byte) (value []byte, err error) {
	err = f.view(func(t *tree) error {
		b, err := t.bucket([]byte(objectsBucket), o.key())
		if err == nil {
			value, err = t.record(b, uint64(o), key)
		}
		return err
	})
	return value, err
}

// Close releases the file. A store that never got a manifest leaves nothing behind.
func (f *File) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	h, temporary := f.handle, f.temporary
	f.handle, f.temporary = nil, ""
	return discard(h, temporary)
}

// discard closes a handle and removes a file, either of which may be absent. Where it can, it removes the file while
// the lock is held, so as never to remove one that another process has just taken over.
func discard(h *handle, path string) (err error) {
	removed := path == "" || os.Remove(path) == nil
	if h != nil {
		err = h.db.Close()
	}
	if !removed {
		_ = os.Remove(path)
	}
	return err
}
