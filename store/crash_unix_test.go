//go:build linux || darwin

package store_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/store"
)

func confineChild(o childOrder) error {
	const nobody = 65534
	if o.Powerless && os.Getuid() == 0 {
		return errors.Join(syscall.Setgroups(nil), syscall.Setgid(nobody), syscall.Setuid(nobody))
	}
	if o.FileLimit > 0 {
		return syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: o.FileLimit, Max: 1 << 30})
	}
	return nil
}

// The limit fails any write beyond it, so raising it moves the failure through all the commits of a change.
func TestWriterRunsOutOfSpace(t *testing.T) {
	eachCrashCourse(t, func(t *testing.T, c *crashCourse) {
		run := func(limit uint64, persistent bool) (path, outcome string) {
			path = fileOfBytes(t, c.file)
			_, outcome = startChild(t, childOrder{Path: path, Mode: store.Create, Change: c.name, FileLimit: limit, Persistent: persistent}).finish()
			return path, outcome
		}
		for limit, last := uint64(6000), uint64(0); ; limit, last = max(limit+limit/2, 30000), limit {
			path, outcome := run(limit, false)
			if outcome == "done" && last > 0 {
				storetest.Same(t, "the stage", c.resume(t, path), len(c.states)-1)
				path, outcome = run(last, true)
				storetest.Same(t, "a second try with the same handle", outcome, "done")
				storetest.Same(t, "the stage after it", c.resume(t, path), len(c.states)-1)
				return
			}
			if !strings.Contains(outcome, syscall.EFBIG.Error()) || strings.Contains(outcome, "damaged") {
				t.Fatalf("with %d bytes: %q", limit, outcome)
			}
			left := filesBeside(t, path)
			if len(left) > 1 || (c.creates && len(left) > 0) {
				t.Fatalf("with %d bytes, %q are left", limit, left)
			}
			if !c.creates && c.name != "decompose" && sizeOf(t, path) > int64(len(c.file))+2*bboltPage {
				t.Fatalf("with %d bytes, the file has grown from %d to %d", limit, len(c.file), sizeOf(t, path))
			}
			if c.name == "compact" && !bytes.Equal(bytesOfFile(t, path), c.file) {
				t.Fatalf("with %d bytes, the file has changed", limit)
			}
			if stage := c.resume(t, path); stage > len(c.stages) && c.name != "compact" {
				t.Fatalf("with %d bytes, a change that failed was made", limit)
			}
		}
	})
}

func TestReadOnlyFileAndFolder(t *testing.T) {
	path := fileOfBytes(t, thawLatest(t))
	dir := filepath.Dir(path)
	storetest.Must(t, errors.Join(os.Chmod(path, 0o444), os.Chmod(dir, 0o555), os.Chmod(filepath.Dir(dir), 0o755)))
	defer func() { storetest.Must(t, os.Chmod(dir, 0o755)) }()
	for _, nextRelease := range []bool{false, true} {
		o := childOrder{Path: path, Powerless: true, NextRelease: nextRelease}
		if said, outcome := startChild(t, o).finish(); outcome != "done" || said[0] != frozenEdgeCount {
			t.Errorf("%+v: %q, %q", o, said, outcome)
		}
		o.Mode = store.Write
		if _, outcome := startChild(t, o).finish(); !strings.Contains(outcome, "permission denied") {
			t.Errorf("%+v: %q", o, outcome)
		}
	}
}

func TestSwapKeepsLinksAndPermissions(t *testing.T) {
	path, link := storetest.Path(t), storetest.Path(t)
	target, err := filepath.Rel(filepath.Dir(link), path)
	storetest.Must(t, errors.Join(err, os.Symlink(target, link)))
	db := storetest.Open(t, link, store.Options{Mode: store.Create})
	storetest.Must(t, crashChanges["append"].do(t.Context(), db))
	storetest.Must(t, os.Chmod(path, 0o640))
	storetest.Must(t, db.Compact(t.Context()))
	info, err := os.Lstat(path)
	storetest.Must(t, err)
	if _, err := os.Readlink(link); err != nil || info.Mode() != 0o640 {
		t.Errorf("the link: %v; the store's mode: %v", err, info.Mode())
	}
}
