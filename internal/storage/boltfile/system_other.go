//go:build !linux

package boltfile

import bolt "go.etcd.io/bbolt"

func releaseMap(*bolt.DB, int64) {}

func renameToNew(from, to string) error { return lookAndRename(from, to) }
