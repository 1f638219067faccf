//go:build !linux

package slab

func adviseHuge[T any]([]T) {}
