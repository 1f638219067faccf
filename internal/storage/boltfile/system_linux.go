package boltfile

import (
	"errors"

	bolt "go.etcd.io/bbolt"
	"golang.org/x/sys/unix"
)

// releaseMap takes the pages that bbolt has touched in its map out of the process's resident memory, where they would
// pile up during a long change. They stay in the system's cache.
func releaseMap(db *bolt.DB, size int64) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, db.Info().Data, uintptr(size), unix.MADV_DONTNEED)
}

// renameToNew renames a file, unless its new name is taken.
func renameToNew(from, to string) error {
	err := unix.Renameat2(unix.AT_FDCWD, from, unix.AT_FDCWD, to, unix.RENAME_NOREPLACE)
	if err == nil || errors.Is(err, unix.EEXIST) {
		return err
	}
	return lookAndRename(from, to) // not every file system can do both in one step
}
