// Package record adds checksums to the values in a store, and verifies them.
//
// A checksum covers where a value belongs, its owner and its key, as well as what it says. So a sound value that is
// reached through a damaged pointer fails too.
package record

import (
	"encoding/binary"
	"hash/crc32"
	"sync"
)

// Overhead is the number of bytes that [Seal] adds.
const Overhead = crc32.Size

var castagnoli = sync.OnceValue(func() *crc32.Table { return crc32.MakeTable(crc32.Castagnoli) })

// Checksum returns the CRC-32C of data.
func Checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli()) }

func checksum(owner uint64, key, value []byte) uint32 {
	place := binary.BigEndian.AppendUint64(make([]byte, 0, 32), owner)
	place = append(place, key...)
	return crc32.Update(Checksum(place), castagnoli(), value)
}

// Seal appends the checksum to a value.
func Seal(owner uint64, key, value []byte) []byte {
	return binary.BigEndian.AppendUint32(value, checksum(owner, key, value))
}

// Unseal returns the value without its checksum, and whether that is right.
func Unseal(owner uint64, key, sealed []byte) (value []byte, ok bool) {
	n := len(sealed) - Overhead
	if n < 0 || binary.BigEndian.Uint32(sealed[n:]) != checksum(owner, key, sealed[:n]) {
		return nil, false
	}
	return sealed[:n:n], true
}
