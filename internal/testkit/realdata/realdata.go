// Package realdata finds the public networks that some tests read. They belong to their publishers and are
// not part of the repository.
package realdata

import (
	_ "embed" // for the expected figures
	"os"
	"path/filepath"
	"testing"
)

// Expected is a table of the right answers for the public files, with tabs between its columns and a header. For each
// file it gives the counts after an ingest with the flags shown, and the highest number and the sum of all numbers for
// cores and trusses at one Δ. An independent reader and the benchmark's baseline produced them.
//
//go:embed expected.tsv
var Expected string

// Path returns the path of a file in the folder named by KDELTA_DATA, and skips the test if that is not set.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("KDELTA_DATA")
	if dir == "" {
		t.Skip("set KDELTA_DATA to the folder of real networks")
	}
	return filepath.Join(dir, name)
}
