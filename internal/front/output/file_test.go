package output

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.etcd.io/bbolt"
)

func writing(text string, failure error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, failure)
	}
}

func expectFile(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, want %q (%v)", path, got, want, err)
	}
}

func TestToFileIsAllOrNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	failure := errors.New("interrupted")
	check(t, ToFile("a.csv", nil, writing("first", nil)))
	for _, path := range []string{"a.csv", "b.csv"} {
		if err := ToFile(path, nil, writing("half", failure)); !errors.Is(err, failure) {
			t.Errorf("%s: %v", path, err)
		}
	}
	expectFile(t, "a.csv", "first")
	check(t, ToFile("a.csv", nil, writing("2nd", nil)))
	expectFile(t, "a.csv", "2nd")
	if left, _ := os.ReadDir("."); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
}

func TestToFileRefuses(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("in.txt", []byte("a b 1"), 0o600))
	check(t, os.Link("in.txt", "twin.txt"))
	createStore := func(path string) error {
		db, err := bbolt.Open(path, 0o600, nil)
		check(t, err)
		return db.Close()
	}
	check(t, createStore("other.csv"))
	for path, want := range map[string]string{
		"./in.txt": "this command uses", "twin.txt": "this command uses", "./new.db": "this command uses",
		"other.csv": "is a store", ".": "is a folder", filepath.Join("missing", "a.csv"): "cannot write missing",
	} {
		err := ToFile(path, []string{"in.txt", "new.db"}, writing("x", nil))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	expectFile(t, "in.txt", "a b 1")
	if _, err := os.Stat("new.db"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("new.db: %v", err)
	}
	if ToFile("late.db", nil, func(io.Writer) error { return createStore("late.db") }) == nil {
		t.Error("a store that appeared during the write was replaced")
	}
}
