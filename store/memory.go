package store

import (
	"os"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"
)

// machineMemory returns how much memory this process can have: the machine's, unless a container or a ulimit gives less.
func machineMemory() int64 {
	total := int64(memory.TotalMemory())
	if total <= 0 {
		total = 8 << 30
	}
	for _, limitFile := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		if limit, found := firstNumberIn(limitFile); found {
			total = min(total, limit)
		}
	}
	if limit, found := addressSpaceLimit(); found {
		// Go reserves much address space when it starts, and a writer's map of the file needs some of the rest.
		const least = 64 << 20
		pagesInUse, _ := firstNumberIn("/proc/self/statm")
		unused := limit - pagesInUse*int64(os.Getpagesize())
		total = min(total, max(unused/2, least))
	}
	return total
}

// firstNumberIn reads one of the files in which Linux gives a size.
func firstNumberIn(path string) (n int64, found bool) {
	text, _ := os.ReadFile(path) // missing on other systems
	word, _, _ := strings.Cut(strings.TrimSpace(string(text)), " ")
	n, err := strconv.ParseInt(word, 10, 64)
	if err != nil || n <= 0 {
		return 0, false
	}
	return n, true
}
