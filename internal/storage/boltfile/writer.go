package boltfile

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"

	bolt "go.etcd.io/bbolt"
)

const defaultBatch = 16 << 20

// A Writer adds objects to a file. Nobody else sees them until it publishes a manifest that names them. Its methods
// are safe for concurrent use, up to [Writer.Publish].
type Writer struct {
	file       *File
	to         *handle
	batchBytes int

	mu      sync.Mutex
	last    Object
	batch   []entry
	bytes   int
	waiting map[address][]byte // the values that are not in the file yet
}

type entry struct {
	address
	sealed []byte
}

type address struct {
	object Object
	key    string
}

// Begin returns a writer whose transactions hold about batchBytes, at most. It first removes the objects that are not
// live, which an earlier writer may have left.
func (f *File) Begin(batchBytes int64, live func(Object) bool) (*Writer, error) {
	switch {
	case !f.options.Write:
		return nil, ErrReadOnly
	case f.unsound != nil:
		return nil, f.unsound
	}
	w := &Writer{file: f, to: f.handle, batchBytes: int(min(batchBytes, defaultBatch))}
	garbage, err := w.survey(live)
	if err == nil && len(garbage) > 0 {
		err = w.sweep(garbage)
	}
	return w, err
}

// survey returns the objects that are not live, and notes the last name ever used.
func (w *Writer) survey(live func(Object) bool) (garbage []Object, err error) {
	err = w.file.view(func(t *tree) error {
		objects, err := t.bucket([]byte(objectsBucket))
		if err != nil {
			return err
		}
		last, err := t.walk().objects(objects, func(o Object, _ []byte) error {
			if !live(o) {
				garbage = append(garbage, o)
			}
			return nil
		})
		w.last = max(w.last, last)
		return err
	})
	return garbage, err
}

func (w *Writer) sweep(garbage []Object) error {
	return w.commit(nil, func(tx *bolt.Tx) error {
		for _, o := range garbage {
			if err := tx.Bucket([]byte(objectsBucket)).DeleteBucket(o.key()); err != nil {
				return err
			}
		}
		return nil
	})
}

// NewObject returns an unused name.
func (w *Writer) NewObject() Object {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.last++
	return w.last
}

// Put adds records to an object, and takes their values over. It may write a transaction.
func (w *Writer) Put(o Object, records ...Record) error {
	entries := make([]entry, len(records))
	for i, r := range records {
		entries[i] = entry{address{o, string(r.Key)}, seal(uint64(o), r.Key, r.Value)}
	}
	w.mu.Lock()
	if w.waiting == nil {
		w.waiting = map[address][]byte{}
	}
	for i, e := range entries {
		w.waiting[e.address] = e.sealed[:len(records[i].Value)]
		w.bytes += len(e.sealed) + 100 // for its key and bookkeeping
	}
	w.batch = append(w.batch, entries...)
	var full []entry
	if w.bytes >= w.batchBytes {
		full, w.batch, w.bytes = w.batch, nil, 0
	}
	w.mu.Unlock()
	if full == nil {
		return nil
	}
	return w.commit(full, func(*bolt.Tx) error { return nil })
}

// Get implements [Reader] for the file together with what has been put.
func (w *Writer) Get(o Object, key, room []byte) ([]byte, error) {
	w.mu.Lock()
	value, found := w.waiting[address{o, string(key)}]
	w.mu.Unlock()
	if found {
		return value, nil
	}
	return w.file.Get(o, key, room)
}

// commit writes entries, and whatever more does, in one transaction.
func (w *Writer) commit(entries []entry, more func(*bolt.Tx) error) error {
	// bbolt splits pages only at the commit, so keys out of order would take quadratic time.
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.object, b.object), cmp.Compare(a.key, b.key)) })
	err := w.to.update(func(tx *bolt.Tx) (err error) {
		objects := tx.Bucket([]byte(objectsBucket))
		var b *bolt.Bucket
		for i, e := range entries {
			if i == 0 || e.object != entries[i-1].object {
				if b, err = objects.CreateBucketIfNotExists(e.object.key()); err != nil {
					return err
				}
				b.FillPercent = 1
			}
			if err := b.Put([]byte(e.key), e.sealed); err != nil {
				return err
			}
		}
		w.mu.Lock()
		last := w.last
		w.mu.Unlock()
		if err := objects.SetSequence(uint64(last)); err != nil {
			return err
		}
		return more(tx)
	})
	if err != nil {
		return fmt.Errorf("writing to %s: %w", w.file.path, err)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, e := range entries {
		delete(w.waiting, e.address)
	}
	return nil
}

// Publish makes a manifest the file's, atomically and durably. [Writer.Finish] must follow.
func (w *Writer) Publish(manifest []byte) error {
	f := w.file
	before, err := f.Manifest()
	if err != nil {
		return err
	}
	if err := w.putManifest(manifest); err != nil {
		// If only the last sync failed, the file has the new manifest, and the caller takes what it names for garbage.
		if now, unknown := f.Manifest(); unknown != nil || !bytes.Equal(now, before) {
			f.unsound = fmt.Errorf("%w; the change may have been made, so open the store again", err)
			return f.unsound
		}
		return err
	}
	f.version = f.options.History.Latest()
	if !f.unborn() {
		return nil
	}
	if _, err := os.Lstat(f.path); err == nil {
		return fmt.Errorf("%s: %w: another program has made it meanwhile", f.path, fs.ErrExist)
	}
	return f.install(w.to)
}

func (w *Writer) putManifest(manifest []byte) error {
	return w.commit(w.batch, func(tx *bolt.Tx) error {
		if history := w.file.options.History; w.to == w.file.handle && w.file.version < history.Latest() {
			if err := history.Upgrade(tx, w.file.version); err != nil {
				return err
			}
			if err := putVersion(tx, history.Latest()); err != nil {
				return err
			}
		}
		// The checksum covers the bucket's sequence, so a stray pointer cannot bring an earlier manifest back.
		meta, key := tx.Bucket([]byte(metaBucket)), []byte(manifestKey)
		generation, err := meta.NextSequence()
		if err != nil {
			return err
		}
		return meta.Put(key, seal(generation, key, slices.Clip(manifest)))
	})
}

// Finish removes the objects that are not live, and commits even if there are none. If bbolt's newest meta page is
// damaged, it silently uses the one before; after this commit, both lead to the same manifest. The change has been
// made by now and the next writer clears garbage too, so a failure here is not one.
func (w *Writer) Finish(live func(Object) bool) {
	if w.to = w.file.handle; w.to == nil {
		return
	}
	if garbage, err := w.survey(live); err == nil {
		_ = w.sweep(garbage)
	}
}
