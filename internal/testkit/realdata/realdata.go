// Package realdata finds the public networks that some tests read. They belong to their publishers and are
// not part of the repository.
package realdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of a file in the folder named by KDELTA_DATA, and skips the test if that is not set.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("KDELTA_DATA")
	if dir == "" {
		t.Skip("set KDELTA_DATA to the folder of real networks")
	}
	return filepath.Join(dir, name)
}
