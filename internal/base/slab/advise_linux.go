package slab

import (
	"syscall"
	"unsafe"
)

// advise saves a new slice most of its page faults: a large one gets huge pages, and a smaller one all its pages in one
// call. Only speed depends on the advice being taken.
func advise[T any](s []T) {
	const hugePage, severalPages, populateWrite = 2 << 20, 64 << 10, 23
	size := int(unsafe.Sizeof(s[0]))
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), cap(s)*size)
	if len(bytes) >= hugePage {
		_ = syscall.Madvise(bytes, syscall.MADV_HUGEPAGE)
	}
	if used := len(s) * size; used >= severalPages && used < 2*hugePage {
		_ = syscall.Madvise(bytes[:used], populateWrite)
	}
}
