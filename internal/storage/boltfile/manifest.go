package boltfile

import (
	"encoding/binary"
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/kdelta-db/kdelta/internal/storage/record"
)

// An edition is a manifest with what is needed to read it.
type edition struct {
	version int // of the format
	// generation rises with each manifest. From format 2 on, it is also above the name of every object in the manifest,
	// and below those of the objects that are written later.
	generation uint64
	manifest   []byte
}

// generation returns the generation of the tree's manifest.
func (t *tree) generation() (uint64, error) {
	root, err := t.page(t.root)
	if err != nil {
		return 0, err
	}
	header, err := t.find(root, []byte(metaBucket), nil)
	if errors.Is(err, errMissing) {
		return 0, t.withoutMetaBucket()
	}
	if err != nil {
		return 0, err
	}
	if len(header) < bucketSize {
		return 0, errBucketHeader
	}
	return native.Uint64(header[8:]), nil
}

// withoutMetaBucket tells a store that has lost that bucket from another program's file.
func (t *tree) withoutMetaBucket() error {
	if _, err := t.spare(); err == nil {
		return Damaged("the way to its manifest is lost")
	}
	return ErrNotStore
}

// edition returns the manifest of a generation, from its spare copy if need be.
func (t *tree) edition(generation uint64) (edition, error) {
	e, err := t.mainCopy(generation)
	if !errors.Is(err, ErrDamaged) {
		return e, err
	}
	if spare, spareErr := t.spare(); spareErr == nil && spare.generation == generation {
		return spare, nil
	}
	return e, err
}

// mainCopy also returns the version if only the manifest cannot be read, as a later format may keep that elsewhere.
func (t *tree) mainCopy(generation uint64) (e edition, err error) {
	meta, err := t.bucket([]byte(metaBucket))
	if err != nil {
		return e, InPart(err, "its manifest")
	}
	version, err := t.record(meta, 0, []byte(formatKey), nil)
	if err != nil {
		return e, InPart(err, "its format version")
	}
	if len(version) != 4 {
		return e, Damaged("its format version is malformed")
	}
	e = edition{version: int(binary.BigEndian.Uint32(version)), generation: generation}
	e.manifest, err = t.record(meta, generation, []byte(manifestKey), nil)
	return e, InPart(err, "its manifest")
}

func putVersion(tx *bolt.Tx, version int) error {
	key := []byte(formatKey)
	value := binary.BigEndian.AppendUint32(nil, uint32(version))
	return tx.Bucket([]byte(metaBucket)).Put(key, record.Seal(0, key, value))
}

// putMainCopy replaces the manifest. Its checksum covers the generation, so a stray pointer cannot bring an earlier
// manifest back.
func putMainCopy(tx *bolt.Tx, e edition) error {
	meta, key := tx.Bucket([]byte(metaBucket)), []byte(manifestKey)
	if err := meta.SetSequence(e.generation); err != nil {
		return err
	}
	return meta.Put(key, record.Seal(e.generation, key, slices.Clip(e.manifest)))
}
