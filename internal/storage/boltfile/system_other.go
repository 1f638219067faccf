//go:build !unix

package boltfile

import "os"

func copyOwner(*os.File, os.FileInfo) {}

// lock need do nothing, since Windows removes no file that any process has open.
func lock(*os.File) error { return nil }

func unlock(*os.File) {}

func removeLocked(file *os.File) error {
	_ = file.Close()
	if os.Remove(file.Name()) != nil {
		return ErrLocked
	}
	return nil
}
