package store_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/store"
)

// limitAddressSpace is ulimit -v, set so that some bytes are left.
func limitAddressSpace(t *testing.T, left uint64) {
	t.Helper()
	var pagesInUse uint64
	_, err := fmt.Sscan(string(bytesOfFile(t, "/proc/self/statm")), &pagesInUse)
	storetest.Must(t, err)
	limit := pagesInUse*uint64(os.Getpagesize()) + left
	storetest.Must(t, syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: limit, Max: limit}))
}

// The limit holds for a whole process, so the test runs itself in another.
func TestWritersWorkInLittleAddressSpace(t *testing.T) {
	const inChild, left = "KDELTA_TEST_ADDRESS_SPACE", 900 << 20
	if os.Getenv(inChild) == "" {
		self, err := os.Executable()
		storetest.Must(t, err)
		child := exec.CommandContext(t.Context(), self, "-test.run=^"+t.Name()+"$")
		// Under -race, the C library would reserve 64 MiB for each thread.
		child.Env = append(os.Environ(), inChild+"=1", "MALLOC_ARENA_MAX=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		return
	}

	limitAddressSpace(t, left)
	dir := t.TempDir()
	db := storetest.Open(t, filepath.Join(dir, "new.db"), store.Options{Mode: store.Create, Workers: 2})
	if db.Memory() > left/2 {
		t.Errorf("the budget is %d bytes of the %d that are left", db.Memory(), left)
	}
	for _, change := range []string{"first ingest", "append", "prune", "compact"} {
		if err := crashChanges[change].do(t.Context(), db); err != nil {
			t.Fatalf("%s: %v", change, err)
		}
	}
	_, err := db.Backup(t.Context(), filepath.Join(dir, "backup.db"))
	storetest.Must(t, err)
}
