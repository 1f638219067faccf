//go:build unix

package access

import (
	"os"
	"syscall"
)

// copyOwner reports whether at least the group was kept. Only root may give a file to another user.
func copyOwner(heir *os.File, from os.FileInfo) bool {
	stat, ok := from.Sys().(*syscall.Stat_t)
	if !ok {
		return false
	}
	return heir.Chown(int(stat.Uid), int(stat.Gid)) == nil || heir.Chown(-1, int(stat.Gid)) == nil
}
