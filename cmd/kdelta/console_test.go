package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/store"
)

func TestClosedPipeEndsQuietly(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	_ = reader.Close()
	var stderr bytes.Buffer
	cmd := exec.Command("kdelta", "demo", "--csv")
	cmd.Stdout, cmd.Stderr = writer, &stderr
	if err := cmd.Run(); err != nil || stderr.Len() > 0 {
		t.Errorf("got %v and %q", err, &stderr)
	}
}

func TestInterruptWhileInputIsSilent(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stdin, feed := io.Pipe()
	go func() {
		_, _ = io.WriteString(feed, "a b 1\n")
		cancel()
	}()
	folder := t.TempDir()
	var stderr bytes.Buffer
	status := runHere(ctx, stdin, io.Discard, &stderr, 0, "ingest", filepath.Join(folder, "new.db"), "-")
	if left, _ := os.ReadDir(folder); status != failure || !strings.Contains(stderr.String(), "interrupted") || len(left) > 0 {
		t.Errorf("status %d, %q, and files %v", status, &stderr, left)
	}
}

func TestLockedStore(t *testing.T) {
	path := filepath.Join(t.TempDir(), "locked.db")
	succeed(t, "ingest", path, "../../docs/example.txt")
	db, err := store.Open(t.Context(), path, store.Options{Mode: store.Write})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	out, err := exec.Command("kdelta", "compact", path, "--wait", "50ms").CombinedOutput()
	if lines := strings.Split(string(out), "\n"); err == nil || len(lines) != 3 || !strings.Contains(lines[0], "waiting up to 50ms") || !strings.Contains(lines[1], "lock") {
		t.Errorf("got %v and %q", err, out)
	}
}

func TestProgressBar(t *testing.T) {
	var screen bytes.Buffer
	p := &progress{terminal: &screen}
	p.update(store.Progress{Task: "storing edges", Done: 1, Total: 4})
	p.draw()
	p.stop()
	p.draw()
	if got := screen.String(); !strings.Contains(got, "storing edges") || !strings.Contains(got, "25%") || !strings.HasSuffix(got, "\r\x1b[K") {
		t.Errorf("the screen got %q", got)
	}
}

func TestParseBytes(t *testing.T) {
	for text, want := range map[string]int64{
		"512M": 512 << 20, "2GB": 2 << 30, "1.5GiB": 3 << 29, "64 mb": 64 << 20, "1048576": 1 << 20,
		"512": 0, "-1G": 0, "nan": 0, "inf": 0, "GB": 0, "1MK": 0, "1e30T": 0,
	} {
		if got, err := parseBytes(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}

// TestCompletion asks each shell that is installed for the flags of edges that start with --with-.
func TestCompletion(t *testing.T) {
	for shell, question := range map[string]string{
		"bash": `COMP_WORDS=(kdelta edges x.db --with-) COMP_CWORD=3; _kdelta; echo "${COMPREPLY[@]}"`,
		"zsh":  `_arguments() { print -l -- ${(M)@:#--with-*} }; words=(kdelta edges x.db --with-) CURRENT=4; _kdelta`,
		"fish": `complete -C 'kdelta edges x.db --with-'`,
	} {
		t.Run(shell, func(t *testing.T) {
			if _, err := exec.LookPath(shell); err != nil {
				t.Skip(err)
			}
			cmd := exec.Command(shell)
			cmd.Stdin = strings.NewReader(succeed(t, "completion", shell) + question + "\n")
			if out, err := cmd.Output(); err != nil || !strings.HasPrefix(string(out), "--with-component") {
				t.Errorf("got %q, %v", out, err)
			}
		})
	}
}
