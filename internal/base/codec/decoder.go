package codec

import (
	"encoding/binary"
	"errors"
)

var errMalformed = errors.New("its contents are malformed")

// A Decoder reads one block. After a fault it gives zeros, so callers read straight through and ask
// [Decoder.Err] once.
type Decoder struct {
	rest   []byte
	failed bool
}

// NewDecoder returns a decoder of data. Byte slices that it gives are parts of data.
func NewDecoder(data []byte) *Decoder { return &Decoder{rest: data} }

// Err reports whether anything read so far was malformed.
func (d *Decoder) Err() error {
	if d.failed {
		return errMalformed
	}
	return nil
}

// Require records a fault unless ok holds, and reports whether all is still well.
func (d *Decoder) Require(ok bool) bool {
	if !ok {
		d.rest, d.failed = nil, true
	}
	return !d.failed
}

// Uint reads an unsigned varint.
func (d *Decoder) Uint() uint64 {
	v, n := binary.Uvarint(d.rest)
	if !d.Require(n > 0) {
		return 0
	}
	d.rest = d.rest[n:]
	return v
}

// Int reads a signed varint.
func (d *Decoder) Int() int64 {
	v := d.Uint()
	return int64(v>>1) ^ -int64(v&1)
}

// Holds records a fault unless the remaining bytes could hold n values when packed. Then n is safe to allocate.
func (d *Decoder) Holds(n uint64) bool { return d.Require(n <= uint64(len(d.rest))*groupLen) }

// Count reads the length of a list, which is safe to allocate.
func (d *Decoder) Count() int {
	n := d.Uint()
	if !d.Holds(n) {
		return 0
	}
	return int(n)
}

// Bytes reads n bytes.
func (d *Decoder) Bytes(n int) []byte {
	if !d.Require(n >= 0 && n <= len(d.rest)) {
		return nil
	}
	head := d.rest[:n]
	d.rest = d.rest[n:]
	return head
}

func (d *Decoder) width() uint {
	b := d.Bytes(1)
	if b == nil || !d.Require(b[0] <= maxWidth || b[0] == 64) {
		return 0
	}
	return uint(b[0])
}
