//go:build unix

package disk

import (
	"os"
	"syscall"
)

func copyOwner(to *os.File, from os.FileInfo) {
	if stat, ok := from.Sys().(*syscall.Stat_t); ok && to.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = to.Chown(-1, int(stat.Gid)) // only root gives files away
	}
}
