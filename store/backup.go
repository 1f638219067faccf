package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
)

// Backup writes a compact copy of the store as it is at one moment, while others go on reading and writing. The copy
// has the store's format version and permissions. It appears at path only once it has passed [Store.Check], and never
// replaces a file. Backup returns what the copy holds.
func (s *Store) Backup(ctx context.Context, path string) (Info, error) {
	db, err := s.db().Copy(ctx, path)
	if err != nil {
		return Info{}, s.nameDamagedPart(ctx, err)
	}
	backup := &Store{snapshot.BridgeTo(db)}
	info, err := backup.checkAndInstall(ctx)
	return info, errors.Join(err, backup.Close())
}

// checkAndInstall makes a copy appear, if it is sound.
func (s *Store) checkAndInstall(ctx context.Context) (Info, error) {
	faults, err := s.Check(ctx, CheckOptions{})
	if len(faults) > 0 {
		return Info{}, fmt.Errorf("checking the copy's %s: %w", faults[0].Part, faults[0].Err)
	}
	if err != nil {
		return Info{}, err
	}
	info, err := s.Info()
	if err != nil {
		return Info{}, err
	}
	return info, s.db().File().Install()
}

// nameDamagedPart replaces an error of copying, which knows only records, with one that names the part they belong to.
func (s *Store) nameDamagedPart(ctx context.Context, err error) error {
	if !errors.Is(err, ErrDamaged) {
		return err
	}
	faults, _ := s.Check(ctx, CheckOptions{})
	for _, f := range faults {
		if f.Part != PartFile {
			return fmt.Errorf("copying its %s: %w", f.Part, f.Err)
		}
	}
	return err
}
