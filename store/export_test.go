package store

import "github.com/kdelta-db/kdelta/internal/storage/snapshot"

// Over returns a store on a DB that a test has opened with settings of its own.
func Over(db *snapshot.DB) *Store { return &Store{snapshot.BridgeTo(db)} }
