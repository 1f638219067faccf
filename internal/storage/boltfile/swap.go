package boltfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// A new store, or a compacted one, is built beside its path and then renamed to it.
func (f *File) partialPath() string { return f.path + ".partial" }

func (f *File) unborn() bool { return f.temporary == f.partialPath() }

// clearPartial removes what a process that has ended left at path. It holds the lock meanwhile, so as never to remove
// the work of one that goes on.
func clearPartial(path string) error {
	inTheWay := fmt.Errorf("%s is in the way: move it", path)
	if info, err := os.Lstat(path); err != nil {
		return nil // creating the file tells what is wrong, if anything
	} else if !info.Mode().IsRegular() {
		return inTheWay
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if err := lock(file); err != nil {
		return err
	}
	info, err := file.Stat()
	switch {
	case err != nil:
		return err
	case !isAt(file, path):
		return errReplaced
	case info.Size() > 0 && !hasMagic(path):
		return inTheWay
	}
	return removeLocked(file)
}

// openPartial returns an empty store in the making.
func (f *File) openPartial() (*handle, error) {
	path := f.partialPath()
	if err := clearPartial(path); err != nil {
		return nil, err
	}
	h, err := tryLock(path, fresh)
	if errors.Is(err, fs.ErrExist) {
		return nil, errReplaced
	} else if err != nil {
		_ = clearPartial(path)
		return nil, err
	}
	err = h.update(func(tx *bolt.Tx) error {
		if _, err := tx.CreateBucket([]byte(objectsBucket)); err != nil {
			return err
		}
		return putVersion(tx, cmp.Or(f.version, f.options.History.Latest()))
	})
	if err != nil {
		return nil, errors.Join(err, discard(h, path))
	}
	return h, nil
}

func (f *File) create() (err error) {
	if f.handle, err = f.openPartial(); err != nil {
		return err
	}
	f.temporary, f.version = f.partialPath(), f.options.History.Latest()
	if _, err := os.Stat(f.path); err == nil { // another process was quicker
		return errReplaced
	}
	return nil
}

// install renames the partial file to the store's path, and makes its handle the file's.
func (f *File) install(h *handle) (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	old := f.handle
	if runtime.GOOS == "windows" { // which renames no open file
		err = errors.Join(old.close(), h.close(), os.Rename(f.partialPath(), f.path))
		var lockErr error
		f.handle, lockErr = tryLock(f.path, exclusive)
		if err == nil {
			f.temporary, f.outdated = "", nil
		}
		return errors.Join(err, lockErr)
	}
	if err := os.Rename(f.partialPath(), f.path); err != nil {
		return err
	}
	if f.handle, f.temporary, f.outdated = h, "", nil; old != h {
		_ = old.close() // it has no name any more
	}
	if dir, err := os.Open(filepath.Dir(f.path)); err == nil {
		_ = dir.Sync() // not every file system can
		_ = dir.Close()
	}
	return nil
}

// Rewrite replaces the file with one that holds only some objects and a manifest. It verifies what it copies and reads
// nothing else, so it also rescues a store whose damage lies elsewhere.
func (f *File) Rewrite(ctx context.Context, manifest []byte, objects []Object, progress func(done, total int64)) (err error) {
	if !f.options.Write {
		return ErrReadOnly
	}
	if f.unborn() {
		return nil
	}
	var h *handle
	err = f.options.retry(ctx, func() (err error) {
		h, err = f.openPartial()
		return err
	})
	if err != nil {
		return fmt.Errorf("making a copy beside %s: %w", f.path, err)
	}
	defer func() {
		if err != nil {
			_ = discard(h, f.partialPath())
		}
	}()
	if f.handle == nil || !isAt(f.handle.file, f.path) {
		return fmt.Errorf("%w; try again", errReplaced)
	}
	if err := inherit(h.file, f.handle.file); err != nil {
		return err
	}

	slices.Sort(objects)
	w := &Writer{file: f, to: h, batchBytes: defaultBatch}
	for i, o := range objects {
		progress(int64(i), int64(len(objects)))
		w.last = o
		if err := f.copyObject(ctx, o, w); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := w.putManifest(manifest); err != nil {
		return err
	}
	if err := f.install(h); err != nil {
		return err
	}
	f.unsound = nil
	w.Finish(func(Object) bool { return true })
	return nil
}

func (f *File) copyObject(ctx context.Context, o Object, to *Writer) error {
	return f.view(func(t *tree) error {
		b, err := t.bucket([]byte(objectsBucket), o.key())
		if err != nil {
			return err
		}
		return t.walk().records(b, false, func(key, sealed []byte) error {
			value, err := unseal(uint64(o), key, sealed)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			return to.Put(o, Record{key, value})
		})
	})
}

// inherit gives a new file the permissions of the one it replaces, and its owner where that is allowed.
func inherit(heir, old *os.File) error {
	info, err := old.Stat()
	if err != nil {
		return err
	}
	copyOwner(heir, info)
	return heir.Chmod(info.Mode().Perm())
}
