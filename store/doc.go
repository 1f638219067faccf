// Package store keeps a temporal network and its decompositions in one file.
//
// [Open] a file, [Store.Ingest] edges into it, and [Store.Decompose] them for each Δ of interest. Each decomposition
// is an archive: one number for every edge. Package query answers from a store, and package store/edgelist reads
// files for it.
//
// Every change is all or nothing, whether it fails, is cancelled or is killed, and every archive is exact after every
// change. Each record has a checksum, so damage gives [ErrDamaged] and never a wrong answer.
// [Store.Backup] copies a store that is in use, and [Repair] saves what is left of a damaged one.
//
// A Store is safe for concurrent use: queries run beside each other and beside one change. Between processes, any
// number may read a file while one writes it.
//
// A Δ or a time is given as text, as on the command line, because what a tick means depends on the data.
package store
