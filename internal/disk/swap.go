package disk

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// A new store, or a compacted one, is built beside its path and then renamed to it.
func (f *File) partialPath() string { return f.path + ".partial" }

func (f *File) unborn() bool { return f.temporary == f.partialPath() }

// openPartial returns an empty store in the making. What an earlier process left there is thrown away.
func (f *File) openPartial() (*handle, error) {
	path := f.partialPath()
	if _, err := os.Lstat(path); err == nil {
		h, err := tryLock(path, shared)
		if errors.Is(err, ErrLocked) || errors.Is(err, errReplaced) {
			return nil, err
		}
		if info, statErr := os.Stat(path); statErr == nil && info.Size() > 0 && !hasMagic(path) {
			return nil, errors.Join(fmt.Errorf("%s is in the way: move it", path), discard(h, ""))
		}
		if err := discard(h, path); err != nil {
			return nil, err
		}
	}
	h, err := tryLock(path, fresh)
	if err != nil {
		if !errors.Is(err, ErrLocked) && !errors.Is(err, errReplaced) {
			_ = os.Remove(path)
		}
		return nil, err
	}
	err = h.update(func(tx *bolt.Tx) error {
		if _, err := tx.CreateBucket([]byte(objectsBucket)); err != nil {
			return err
		}
		return putVersion(tx, f.options.History.Latest())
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
	if !isVacant(os.Stat(f.path)) { // another process was quicker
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
		err = errors.Join(old.db.Close(), h.db.Close(), os.Rename(f.partialPath(), f.path))
		var lockErr error
		f.handle, lockErr = tryLock(f.path, exclusive)
		f.temporary = ""
		return errors.Join(err, lockErr)
	}
	if err := os.Rename(f.partialPath(), f.path); err != nil {
		return err
	}
	if f.handle, f.temporary = h, ""; old != h {
		_ = old.db.Close() // it has no name any more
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
	h, err := f.openPartial()
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = discard(h, f.partialPath())
		}
	}()
	if !f.handle.isAt(f.path) {
		return fmt.Errorf("%w; try again", errReplaced)
	}
	if err := inherit(h.file, f.handle.file); err != nil {
		return err
	}

	slices.Sort(objects)
	w := &Writer{file: f, to: h, batchBytes: defaultBatch}
	for i, o := range objects {
		progress(int64(i), int64(len(objects)))
		if err := f.copyObject(ctx, o, w); err != nil {
			return err
		}
		w.last = o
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
			if err = errors.Join(err, ctx.Err()); err != nil {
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
