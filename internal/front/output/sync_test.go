package output

import (
	"bytes"
	"errors"
	"sync/atomic"
	"testing"
)

// A flakyDisk fails its first sync and no other, as Linux does after a write was lost.
type flakyDisk struct {
	bytes.Buffer
	syncs atomic.Int32
}

var errLostWrite = errors.New("a write was lost")

func (d *flakyDisk) Sync() error {
	if d.syncs.Add(1) == 1 {
		return errLostWrite
	}
	return nil
}

func TestTheFailureOfAnEarlySyncIsNotLost(t *testing.T) {
	disk := new(flakyDisk)
	file := newEarlySyncer(disk, 4)
	for _, text := range []string{"first", "second", "third"} {
		if _, err := file.Write([]byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	if _ = file.syncing.Wait(); disk.syncs.Load() == 0 {
		t.Error("no sync began early")
	}
	if err := file.Sync(); !errors.Is(err, errLostWrite) || disk.String() != "firstsecondthird" {
		t.Errorf("%q was written, with the error %v", disk.String(), err)
	}
}
