//go:build unix

package boltfile

import (
	"errors"
	"path/filepath"
	"syscall"
	"testing"
)

// Between its fork and its exec, a child has a copy of each of its parent's descriptors.
func TestCloseUnlocksThoughTheDescriptorWasCopied(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	for _, a := range []access{fresh, shared, exclusive} {
		h, err := tryLock(path, a)
		if err != nil {
			t.Fatal(err)
		}
		copied, err := syscall.Dup(int(h.file.Fd()))
		if err = errors.Join(err, discard(h, "")); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = syscall.Close(copied) })
	}
}
