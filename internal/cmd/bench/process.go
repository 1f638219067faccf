package main

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"
)

// A result is what one whole process took and gave.
type result struct {
	time           seconds
	memory         size // the peak of its anonymous memory, which leaves out the mapped file
	stdout, stderr string
}

// execute runs a program, which must succeed.
func execute(program string, args ...any) result {
	cmd := exec.Command(program)
	for _, arg := range args {
		cmd.Args = append(cmd.Args, fmt.Sprint(arg))
	}
	// Output goes to a file, so that no reader competes for the processors.
	stdout := must(os.CreateTemp("", "kdelta-bench-*"))
	check(os.Remove(stdout.Name())) // it lasts while it is open
	var (
		stderr bytes.Buffer
		r      result
	)
	cmd.Stdout, cmd.Stderr = stdout, &stderr
	start, done := time.Now(), make(chan error)
	check(cmd.Start())
	go func() { done <- cmd.Wait() }()
	for wait := 100 * time.Millisecond; ; wait = 25 * time.Millisecond { // the shortest runs go undisturbed
		select {
		case err := <-done:
			r.time = seconds(time.Since(start).Seconds())
			if err != nil {
				log.Fatalf("%s: %v\n%s", cmd, err, &stderr)
			}
			r.stdout, r.stderr = string(must(io.ReadAll(io.NewSectionReader(stdout, 0, math.MaxInt64)))), stderr.String()
			check(stdout.Close())
			return r
		case <-time.After(wait):
			kilobytes, _ := strconv.Atoi(procField(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid), `RssAnon:\s*(\d+)`))
			r.memory = max(r.memory, size(kilobytes)*1024)
		}
	}
}

// procField returns the first group of a pattern in a file, or nothing.
func procField(path, pattern string) string {
	text, _ := os.ReadFile(path)
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}

// figure returns the number that follows a word in a program's output.
func figure(text, word string) float64 {
	_, rest, _ := strings.Cut(text, word+" ")
	var x float64
	if _, err := fmt.Sscan(rest, &x); err != nil {
		log.Fatalf("no figure for %s in %q", word, text)
	}
	return x
}

// evict takes a file out of the page cache.
func evict(path string) { execute("dd", "if="+path, "iflag=nocache", "count=0") }

func machine() string {
	kilobytes, _ := strconv.Atoi(procField("/proc/meminfo", `MemTotal:\s*(\d+)`))
	return fmt.Sprintf("%d cores of %s, %d GiB, %s, %s/%s", runtime.NumCPU(), procField("/proc/cpuinfo", `model name\s*: (.*)`),
		(kilobytes+1<<19)>>20, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
