package store

import (
	"math"
	"syscall"
)

// addressSpaceLimit returns what ulimit -v has set, in bytes.
func addressSpaceLimit() (limit int64, found bool) {
	var r syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &r) != nil || r.Cur > math.MaxInt64 {
		return 0, false
	}
	return int64(r.Cur), true
}
