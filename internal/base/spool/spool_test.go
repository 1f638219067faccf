package spool

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBlocksComeBackAndNothingIsLeft(t *testing.T) {
	dir := t.TempDir()
	s := New(dir, 10)
	blocks := []string{"held", "", "beyond the room", "held", "spilled"}
	var refs []Ref
	for _, block := range blocks {
		buf := []byte(block)
		ref, err := s.Put(buf)
		if err != nil {
			t.Fatal(err)
		}
		clear(buf)
		refs = append(refs, ref)
	}
	Clear(dir)
	for i, ref := range refs {
		if got, err := s.Get(ref); err != nil || string(got) != blocks[i] {
			t.Errorf("got %q (%v), want %q", got, err, blocks[i])
		}
	}
	s.Close()
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v are left", left)
	}
}

func TestFolderIsNeededOnlyBeyondTheMemory(t *testing.T) {
	s := New(filepath.Join(t.TempDir(), "missing"), 3)
	defer s.Close()
	if _, err := s.Put([]byte("abc")); err != nil {
		t.Error(err)
	}
	if _, err := s.Put([]byte("d")); err == nil || !strings.Contains(err.Error(), "missing") {
		t.Errorf("got %v", err)
	}
}
