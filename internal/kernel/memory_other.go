//go:build !linux

package kernel

func adviseHuge[T any]([]T) {}
