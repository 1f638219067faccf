package container

import (
	"fmt"
	"os"
)

// A TempFile leaves nothing behind. Where the system allows, it has no name even while in use.
type TempFile struct {
	*os.File
	named bool
}

// NewTempFile makes an empty temporary file.
func NewTempFile() (*TempFile, error) {
	file, err := os.CreateTemp("", "kdelta-input-*")
	if err != nil {
		return nil, fmt.Errorf("making a temporary file (TMPDIR says where): %w", err)
	}
	stillNamed := os.Remove(file.Name()) != nil
	return &TempFile{file, stillNamed}, nil
}

// Discard closes and removes the file.
func (t *TempFile) Discard() {
	_ = t.Close()
	if t.named {
		_ = os.Remove(t.Name())
	}
}
