// Package boltfile keeps checksummed records in a bbolt file, and changes them all or not at all.
//
// Records are grouped in objects, which never change once written, and one manifest says which objects count. A
// writer adds objects in as many transactions as it likes and then replaces the manifest in one. Whatever the
// manifest does not name is garbage.
//
// Only writers use bbolt, and they take turns on its lock. A reader takes no part in that lock. It finds records by
// reading bbolt's pages itself, and pins its manifest so that writers leave that manifest's objects alone.
// docs/format.md describes the bytes and the locks.
package boltfile
