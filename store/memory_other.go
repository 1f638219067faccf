//go:build !linux

package store

func addressSpaceLimit() (limit int64, found bool) { return 0, false }
