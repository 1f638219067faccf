//go:build linux || darwin

package output

import (
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"testing"
)

func TestToFilePermissions(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o022))
	check(t, os.WriteFile("shared", nil, 0o600))
	check(t, os.Chmod("shared", 0o660))
	for path, want := range map[string]fs.FileMode{"new": 0o644, "shared": 0o660} {
		check(t, ToFile(path, nil, writing("x", nil)))
		info, err := os.Stat(path)
		check(t, err)
		if info.Mode() != want {
			t.Errorf("%s has mode %v, want %v", path, info.Mode(), want)
		}
	}
}

func TestToFileFollowsLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Mkdir("links", 0o700))
	check(t, os.Symlink("../real.csv", "links/latest.csv"))
	for _, text := range []string{"dangling", "existing"} {
		check(t, ToFile("links/latest.csv", nil, writing(text, nil)))
		expectFile(t, "real.csv", text)
	}
	if ToFile("links/latest.csv", []string{"real.csv"}, writing("x", nil)) == nil {
		t.Error("a protected file was replaced through a link")
	}
}

func TestToFileWritesStreamsInPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, ToFile(os.DevNull, []string{os.DevNull}, writing("x", nil)))

	check(t, syscall.Mkfifo("fifo", 0o600))
	done := make(chan error)
	go func() { done <- ToFile("fifo", nil, writing("piped", nil)) }()
	expectFile(t, "fifo", "piped")
	check(t, <-done)

	log, err := os.Create("log")
	check(t, err)
	check(t, writing("before ", nil)(log))
	check(t, ToFile(fmt.Sprint("/dev/fd/", log.Fd()), nil, writing("after", nil)))
	check(t, log.Close())
	expectFile(t, "log", "before after")
}
