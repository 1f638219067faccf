//go:build unix

package boltfile

import (
	"errors"
	"os"
	"syscall"
)

func copyOwner(to *os.File, from os.FileInfo) {
	if stat, ok := from.Sys().(*syscall.Stat_t); ok && to.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = to.Chown(-1, int(stat.Gid)) // only root gives files away
	}
}

// lock takes the lock that bbolt takes for writing, on a file that bbolt may be unable to open.
func lock(file *os.File) error {
	err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return ErrLocked
	}
	return err
}

func unlock(file *os.File) { _ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN) }

func removeLocked(file *os.File) error { return os.Remove(file.Name()) }
