package boltfile

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"runtime"
	"strconv"
	"sync"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/kdelta-db/kdelta/internal/base/memo"
)

// A handle is an open and locked bbolt file.
type handle struct {
	db    *bolt.DB
	file  *os.File // bbolt's
	cache memo.Cache[pageID, page]
	// fixed is the only tree of a file that is open for reading. Queries then never touch bbolt's map, which faults if
	// another program cuts the file short.
	fixed   *tree
	writing sync.Mutex   // held during a transaction that writes
	audited func() error // waits for the audit, if there is one
}

type access int

const (
	shared access = iota
	exclusive
	fresh // exclusive, on a file that it creates
)

// errReplaced says that the path named another file by the time the lock was had.
var errReplaced = errors.New("the file was replaced")

// retry calls try until it meets no other process, or the time to wait is over.
func (o Options) retry(ctx context.Context, try func() error) error {
	for start, onWait := time.Now(), o.OnWait; ; {
		err := try()
		if errors.Is(err, errReplaced) && ctx.Err() == nil {
			continue
		}
		if !errors.Is(err, errReplaced) && (!errors.Is(err, ErrLocked) || time.Since(start) >= o.Wait) {
			return err
		}
		if onWait != nil {
			onWait()
			onWait = nil
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(10*time.Millisecond + rand.N(20*time.Millisecond)): // two that collided fall out of step
		}
	}
}

// tryLock opens a file, or returns ErrLocked at once.
func tryLock(path string, a access) (*handle, error) {
	h := &handle{cache: memo.Cache[pageID, page]{Size: 128}, audited: func() error { return nil }}
	options := &bolt.Options{
		ReadOnly: a == shared, Timeout: time.Nanosecond, FreelistType: bolt.FreelistMapType, PageSize: 4096, NoStatistics: true,
		OpenFile: func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
			if flag &^= os.O_CREATE; a == fresh {
				flag |= os.O_CREATE | os.O_EXCL
			}
			h.file, err = os.OpenFile(name, flag, mode)
			return h.file, err
		},
	}
	if a != shared && runtime.GOOS != "windows" && strconv.IntSize == 64 {
		options.InitialMmapSize = 1 << 30 // saves remapping; Windows would grow the file to match
	}
	err := guard(func() (err error) {
		h.db, err = bolt.Open(path, 0o666, options)
		return err
	})
	if err != nil {
		if h.file != nil {
			_ = h.file.Close() // still open if bbolt panicked
		}
		return nil, explain(err, path)
	}
	h.db.AllocSize = 1 << 14 // keeps small stores small
	if !isAt(h.file, path) {
		err = errReplaced
	} else if a == shared {
		err = h.view(func(t *tree) error {
			h.fixed = t
			return nil
		})
	}
	if err != nil {
		return nil, errors.Join(err, h.close())
	}
	return h, nil
}

// close releases the lock at once. bbolt leaves a shared one to the last copy of the descriptor, which a child that is
// just being started may have.
func (h *handle) close() error {
	_ = h.audited() // it reads the file
	if h.db.IsReadOnly() {
		unlock(h.file)
	}
	return h.db.Close()
}

func isAt(file *os.File, path string) bool {
	mine, err := file.Stat()
	there, err2 := os.Stat(path)
	return err == nil && err2 == nil && os.SameFile(mine, there)
}

// explain translates bbolt's reasons for not opening a file.
func explain(err error, path string) error {
	var (
		pathErr *fs.PathError
		errno   syscall.Errno
	)
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return ErrLocked
	case errors.As(err, &pathErr):
		return pathErr.Err
	case errors.As(err, &errno), errors.Is(err, ErrDamaged):
		return err
	case hasMagic(path):
		return Damaged("its first pages are cut short or unreadable")
	}
	return ErrNotStore
}

func hasMagic(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	var word [4]byte
	_, err = file.ReadAt(word[:], headerSize)
	return err == nil && native.Uint32(word[:]) == magic
}

// guard turns a panic of bbolt's into an error. The audit leaves it no known cause.
func guard(do func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = Damaged("%v", cause)
		}
	}()
	return do()
}

// view gives read a tree whose pages no writer reuses meanwhile.
func (h *handle) view(read func(*tree) error) error {
	if h.fixed != nil {
		return read(h.fixed)
	}
	tx, err := h.db.Begin(false)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // fails only on a closed transaction
	pageSize := int64(h.db.Info().PageSize)
	return read(&tree{
		file: h.file, pageSize: pageSize, pages: uint64(tx.Size() / pageSize), tx: tx.ID(),
		root: uint64(tx.Cursor().Bucket().Root()), cache: &h.cache,
	})
}

// startAudit audits the file beside other work, since that takes longer than a small change. Writes wait for it.
func (h *handle) startAudit() {
	h.audited = sync.OnceValue(func() error {
		err := h.view((*tree).audit)
		if errors.Is(err, ErrDamaged) {
			return withRemedy(err)
		}
		return err
	})
	go h.audited() //nolint:errcheck // update asks again
}

func (h *handle) update(write func(*bolt.Tx) error) error {
	if err := h.audited(); err != nil {
		return err
	}
	h.writing.Lock()
	defer h.writing.Unlock()
	return guard(func() error { return h.db.Update(write) })
}

// version makes sure that the file is a whole store, and returns its format version.
func (h *handle) version() (version int, err error) {
	info, err := h.file.Stat()
	if err != nil {
		return 0, err
	}
	err = h.view(func(t *tree) error {
		if want := int64(t.pages) * t.pageSize; info.Size() < want {
			return Damaged("the file is cut short, at %d of %d bytes", info.Size(), want)
		}
		meta, err := t.bucket([]byte(metaBucket))
		if errors.Is(err, errMissing) {
			return ErrNotStore
		}
		if err != nil {
			return err
		}
		value, err := t.record(meta, 0, []byte(formatKey), nil)
		if err == nil && len(value) != 4 {
			err = Damaged("its format version is malformed")
		}
		if err == nil {
			version = int(binary.BigEndian.Uint32(value))
		}
		return err
	})
	return version, err
}

func (t *tree) record(b bucket, owner uint64, key, room []byte) ([]byte, error) {
	sealed, err := t.find(b.root, key, room)
	if err != nil {
		return nil, err
	}
	return unseal(owner, key, sealed)
}

func putVersion(tx *bolt.Tx, version int) error {
	meta, err := tx.CreateBucketIfNotExists([]byte(metaBucket))
	if err != nil {
		return fmt.Errorf("writing the format version: %w", err)
	}
	return meta.Put([]byte(formatKey), seal(0, []byte(formatKey), binary.BigEndian.AppendUint32(nil, uint32(version))))
}
