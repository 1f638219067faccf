package snapshot

import (
	"encoding/binary"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// Every command decodes the manifest, and a billion edges have thousands of segments, each with a part in each archive.
// As MessagePack arrays they take longer to decode than a small question takes to answer. So a manifest with a node index
// has them as one table of packed columns.

// packTable returns the segments and the archives' parts as a table.
func (m *Manifest) packTable() []byte {
	column := make([]uint64, len(m.Segments))
	table := binary.AppendUvarint(nil, uint64(len(column)))
	put := func(value func(seg int) uint64) {
		for seg := range column {
			column[seg] = value(seg)
		}
		table = codec.Pack(table, column)
	}
	put(func(seg int) uint64 { return uint64(m.Segments[seg].Object) })
	put(func(seg int) uint64 { return uint64(m.Segments[seg].Len) })
	put(func(seg int) uint64 { return uint64(m.Segments[seg].Start.Since(index.MinTime)) })
	put(func(seg int) uint64 { return uint64(m.Segments[seg].End.Since(m.Segments[seg].Start)) })
	put(func(seg int) uint64 { return uint64(m.Segments[seg].Decimals) })
	put(func(seg int) uint64 { return uint64(m.Segments[seg].Index) })
	put(func(seg int) uint64 { return uint64(m.Segments[seg].Slot) })
	for _, a := range m.Archives {
		put(func(seg int) uint64 { return uint64(a.Parts[seg].Object) })
		put(func(seg int) uint64 { return uint64(a.Parts[seg].Max) })
	}
	return table
}

// unpackTable sets the segments and the archives' parts from a table.
func (m *Manifest) unpackTable(table []byte) error {
	d := codec.NewDecoder(table)
	n := d.Count()
	if !d.Require(n <= len(table)) { // a segment takes more than a byte
		return d.Err()
	}
	column := make([]uint64, n)
	next := func() []uint64 {
		codec.Unpack(d, column)
		return column
	}
	segments := make([]Segment, len(column))
	for seg, value := range next() {
		segments[seg].Object = boltfile.Object(value)
	}
	for seg, value := range next() {
		segments[seg].Len = int(value)
	}
	for seg, value := range next() {
		segments[seg].Start = index.MinTime + index.Time(value)
	}
	for seg, value := range next() {
		segments[seg].End = segments[seg].Start + index.Time(value)
	}
	for seg, value := range next() {
		segments[seg].Decimals = int(value)
	}
	for seg, value := range next() {
		segments[seg].Index = boltfile.Object(value)
	}
	for seg, value := range next() {
		segments[seg].Slot = int(value)
	}
	m.Segments = segments
	for i := 0; i < len(m.Archives) && d.Err() == nil; i++ {
		parts := make([]Part, len(column))
		for seg, value := range next() {
			parts[seg].Object = boltfile.Object(value)
		}
		for seg, value := range next() {
			parts[seg].Max = int64(value)
		}
		m.Archives[i].Parts = parts
	}
	return d.Err()
}
