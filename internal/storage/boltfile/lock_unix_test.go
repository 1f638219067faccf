//go:build unix

package boltfile

import (
	"errors"
	"os"
	"syscall"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/kdelta-db/kdelta/migrations"
)

// Between its fork and its exec, a child has a copy of each of its parent's descriptors.
func TestCloseUnlocksThoughTheDescriptorWasCopied(t *testing.T) {
	path := sample(t)
	for _, write := range []bool{true, false} {
		f, err := Open(t.Context(), path, Options{Write: write, History: migrations.Released()})
		must(t, err)
		copied, err := syscall.Dup(int(f.handle.file.Fd()))
		must(t, errors.Join(err, f.Close()))
		t.Cleanup(func() { _ = syscall.Close(copied) })
	}
	h, err := openHandle(path, os.O_RDWR, 0)
	must(t, err)
	if h.pins.anyHeld(0, 1<<30) {
		t.Error("a pin is left")
	}
	must(t, h.close())
}

// The release of format 1 knows only bbolt's lock, for reading and for writing.
func TestWritersAgreeWithBoltAboutTheLock(t *testing.T) {
	path := sample(t)
	for _, readOnly := range []bool{true, false} {
		options := &bolt.Options{ReadOnly: readOnly, Timeout: time.Nanosecond}
		db, err := bolt.Open(path, 0, options)
		must(t, err)
		if _, err := Open(t.Context(), path, Options{Write: true, History: migrations.Released()}); !errors.Is(err, ErrLocked) {
			t.Errorf("beside bbolt: %v", err)
		}
		must(t, db.Close())

		f := openToWrite(t, path)
		must(t, f.handle.update(func(*bolt.Tx) error { return nil }))
		f.handle.closeBolt()
		if db, err := bolt.Open(path, 0, options); err == nil {
			t.Error("bbolt has opened the file beside a writer")
			must(t, db.Close())
		}
		must(t, f.Close())
	}
}
