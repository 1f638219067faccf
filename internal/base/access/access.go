// Package access hands on who may read and write a file to the file that replaces or copies it.
package access

import (
	"fmt"
	"os"
)

// Private is the mode in which to create a file that is to [Inherit], so that nobody else opens it before then.
const Private = 0o600

// Inherit gives a new file the permissions and the access control list of the file at path, and its owner and group
// where that is allowed. If the group cannot be kept, the new file's group gets no more rights than everybody has.
func Inherit(heir *os.File, path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	mode := info.Mode().Perm()
	if !copyOwner(heir, info) {
		everybody := mode & 0o007
		mode &= 0o707 | everybody<<3
	}
	if err := copyList(heir, path); err != nil {
		return fmt.Errorf("copying the access control list of %s: %w", path, err)
	}
	_ = heir.Chmod(mode) // fails where files have no permissions, and otherwise leaves the file private
	return nil
}
