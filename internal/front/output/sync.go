package output

import (
	"io"

	"golang.org/x/sync/errgroup"
)

// A syncer is a file whose contents can be brought to the disk.
type syncer interface {
	io.Writer
	Sync() error
}

// An earlySyncer brings a long file to the disk while the rest is being written, which leaves little for the end.
type earlySyncer struct {
	file     syncer
	step     int // the bytes after which a sync begins
	unsynced int
	syncing  errgroup.Group
}

func newEarlySyncer(file syncer, step int) *earlySyncer {
	s := &earlySyncer{file: file, step: step}
	s.syncing.SetLimit(1)
	return s
}

func (s *earlySyncer) Write(p []byte) (int, error) {
	if s.unsynced >= s.step && s.syncing.TryGo(s.file.Sync) {
		s.unsynced = 0
	}
	s.unsynced += len(p)
	return s.file.Write(p)
}

// Sync returns once all is on the disk. It also reports the failure of an early sync, which the system tells only once.
func (s *earlySyncer) Sync() error {
	if err := s.syncing.Wait(); err != nil {
		return err
	}
	return s.file.Sync()
}
