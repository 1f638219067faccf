package boltfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"sync"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/record"
)

// The errors that callers act on.
var (
	ErrNotStore = errors.New("not a kdelta store")
	ErrDamaged  = errors.New("the store is damaged")
	ErrLocked   = errors.New("the store is in use by another process")
	ErrReadOnly = errors.New("the store was opened for reading only")
)

// Damaged returns an error that wraps [ErrDamaged].
func Damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

// InPart adds to a report of damage where that lies. Any other error, and nil, stays as it is.
func InPart(err error, part string) error {
	if !errors.Is(err, ErrDamaged) {
		return err
	}
	return fmt.Errorf("%w, in %s", err, part)
}

// The top-level buckets, and their keys.
const (
	metaBucket  = "kdelta"
	formatKey   = "format"
	manifestKey = "manifest"

	spareBucket = "spare"
	spareKey    = "copy"

	objectsBucket = "objects"
)

// An Object names a group of records. Names count from 1 and are never used twice.
type Object uint64

func (o Object) key() []byte { return binary.BigEndian.AppendUint64(nil, uint64(o)) }

// A Record is a key and a value in an object.
type Record struct{ Key, Value []byte }

// A Reader gives records, and is safe for concurrent use.
type Reader interface {
	// Get returns the verified value of a record, which must not be changed and may lie in room. Callers ask only for
	// records that must exist, so a missing one is damage.
	Get(o Object, key, room []byte) ([]byte, error)
}

// Checksum returns the CRC-32C of data.
func Checksum(data []byte) uint32 { return record.Checksum(data) }

var errChecksum = Damaged("a record fails its checksum")

func unseal(owner uint64, key, sealed []byte) ([]byte, error) {
	value, ok := record.Unseal(owner, key, sealed)
	if !ok {
		return nil, errChecksum
	}
	return value, nil
}

// rooms spares most reads an allocation. In a short process, touching fresh memory costs more than reading.
var rooms = sync.Pool{New: func() any { return new([64 << 10]byte) }}

// Decode gets a record and has read decode it. Its bytes last only for that call.
func Decode(from Reader, o Object, key []byte, read func(*codec.Decoder)) error {
	room := rooms.Get().(*[64 << 10]byte)
	defer rooms.Put(room)
	value, err := from.Get(o, key, room[:])
	if err != nil {
		return err
	}
	d := codec.NewDecoder(value)
	read(d)
	if d.Err() != nil {
		return Damaged("a record is malformed")
	}
	return nil
}
