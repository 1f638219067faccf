package access

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// The extended attributes in which Linux keeps a file's access control list.
const (
	posixList = "system.posix_acl_access"
	nfsList   = "system.nfs4_acl"
)

// copyList also takes away a list that the folder handed down, if the old file has none.
func copyList(heir *os.File, path string) error {
	const largestAttribute = 64 << 10
	list := make([]byte, largestAttribute)
	for _, name := range []string{posixList, nfsList} {
		size, err := unix.Getxattr(path, name, list)
		if err == nil {
			err = unix.Fsetxattr(int(heir.Fd()), name, list[:size], 0)
		} else if errors.Is(err, unix.ENODATA) && name == posixList {
			err = unix.Fremovexattr(int(heir.Fd()), name)
		}
		if err != nil && !errors.Is(err, unix.ENODATA) && !errors.Is(err, unix.ENOTSUP) {
			return err
		}
	}
	return nil
}
