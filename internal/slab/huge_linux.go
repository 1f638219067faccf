package slab

import (
	"syscall"
	"unsafe"
)

// adviseHuge asks for huge pages behind a large slice, which saves most page faults and misses in the address cache.
func adviseHuge[T any](s []T) {
	const hugePage = 2 << 20
	if size := len(s) * int(unsafe.Sizeof(s[0])); size >= hugePage {
		// Only speed depends on the advice being taken.
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size), syscall.MADV_HUGEPAGE)
	}
}
