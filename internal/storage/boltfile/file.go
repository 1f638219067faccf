package boltfile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"github.com/kdelta-db/kdelta/internal/base/spool"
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
	outdated  error
}

// Open opens and locks a store: alone for writing, and beside other readers for reading.
func Open(ctx context.Context, path string, options Options) (f *File, err error) {
	if path, err = resolve(path); err != nil {
		return nil, err
	}
	err = options.retry(ctx, func() error {
		f = &File{path: path, options: options}
		err := f.open()
		if err != nil {
			_ = f.Close()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if options.Write {
		_ = clearPartial(f.partialPath()) // one that is in use, or is something else, stays
		spool.Clear(filepath.Dir(path))
	}
	return f, nil
}

// resolve follows links, even to a file that is yet to appear, so that a swap replaces the store and not a link to it.
func resolve(path string) (string, error) {
	const mostLinks = 40
	if path == "" {
		return "", fs.ErrNotExist
	}
	for range mostLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", explain(err, path)
		}
		target, err := os.Readlink(filepath.Join(dir, name))
		if err != nil {
			return filepath.Abs(filepath.Join(dir, name))
		}
		if path = target; !filepath.IsAbs(target) {
			path = dir + string(filepath.Separator) + target
		}
	}
	return "", syscall.ELOOP
}

func (f *File) open() error {
	info, err := os.Stat(f.path)
	switch {
	case f.options.Create && errors.Is(err, fs.ErrNotExist):
		return f.create()
	case err != nil:
		return explain(err, f.path)
	case !info.Mode().IsRegular():
		return ErrNotStore
	case info.Size() == 0:
		return fmt.Errorf("%w: the file is empty", ErrNotStore)
	}

	// A writable open trusts the list of free pages, so look first without the right to write.
	if f.handle, err = tryLock(f.path, shared); err != nil {
		return err
	}
	if f.version, err = f.handle.version(); err != nil {
		return err
	}
	if err := f.options.History.Supports(f.version); err != nil {
		return err
	}
	if f.outdated = f.handle.view((*tree).latest); f.outdated != nil {
		if f.unsound = f.outdated; f.options.Write {
			return nil
		}
		return f.outdated
	}
	if !f.options.Write {
		return nil
	}
	if err = f.reopenWritable(); errors.Is(err, ErrDamaged) && f.handle != nil {
		f.unsound = withRemedy(err)
		return nil
	}
	return err
}

// reopenWritable trades the shared lock for an exclusive one, on a copy if the caller only reads. The long part of
// the audit comes last: writers that audited under shared locks would keep each other out for ever.
func (f *File) reopenWritable() error {
	err := f.handle.view(func(t *tree) error { return t.walk().freePages() })
	if err != nil {
		return err
	}
	path := f.path
	if err := f.handle.close(); err != nil {
		return err
	}
	if f.handle, err = tryLock(path, exclusive); err != nil {
		return err
	}
	if f.temporary != "" && os.Remove(f.temporary) == nil { // without a name, the copy cannot outlive the process
		f.temporary = ""
	}
	if version, err := f.handle.version(); err != nil {
		return err
	} else if version != f.version {
		return errReplaced
	}
	f.handle.startAudit()
	return nil
}

func withRemedy(damage error) error {
	return fmt.Errorf("%w; check it, drop any damaged archive, and compact it", damage)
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

// Outdated returns an error if damage may hide a later manifest. Nothing must then be answered from the file, which is
// open only so that [File.Rewrite] can settle for the manifest that it has.
func (f *File) Outdated() error {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return f.outdated
}

// Audit checks the structure of the whole file, but no record. Commits wait meanwhile, as they replace meta pages.
func (f *File) Audit() error {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if f.handle == nil {
		return fs.ErrClosed
	}
	f.handle.writing.Lock()
	defer f.handle.writing.Unlock()
	return f.handle.view(func(t *tree) error {
		if err := t.audit(); err != nil {
			return err
		}
		return t.bothMetas()
	})
}

// Manifest returns the manifest, or nil if the store is yet to appear.
func (f *File) Manifest() (manifest []byte, err error) {
	err = f.view(func(t *tree) error {
		if f.unborn() {
			return nil
		}
		meta, err := t.bucket([]byte(metaBucket))
		if err == nil {
			manifest, err = t.record(meta, meta.sequence, []byte(manifestKey), nil)
		}
		return err
	})
	return manifest, err
}

// Get implements [Reader].
func (f *File) Get(o Object, key, room []byte) (value []byte, err error) {
	err = f.view(func(t *tree) error {
		b, err := t.bucket([]byte(objectsBucket), o.key())
		if err == nil {
			value, err = t.record(b, uint64(o), key, room)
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
		err = h.close()
	}
	if !removed {
		_ = os.Remove(path)
	}
	return err
}
