package dict

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A table gives each name that it is shown a place, counted from 0 in order of arrival. It has no pointer to a single
// name, so the collector has nothing to follow.
type table struct {
	// cells is a hash table with open addressing, at most half full. A cell is 0, or the entry of a name's hash and 1
	// plus the address of its record.
	cells []entry
	// A record is a name's place (4 bytes), its length (2 bytes) and the name. Its address is the number of its chunk
	// times chunkLen, plus its offset there.
	chunks    [][]byte
	addresses []uint32 // by place
	sums      []uint32 // the hashes, by place
	text      int64    // the bytes of all names
}

const (
	chunkLen   = 8 << 20 // long enough for huge pages
	recordHead = 6
	// bytesPerName is what a name takes beside its own bytes: its record's head, its address, its hash, up to four
	// cells, and while the table is looked up in the dictionary its node and a candidate.
	bytesPerName = recordHead + 4 + 4 + 4*8 + 4 + 8
)

func newTable() table { return table{cells: make([]entry, 64)} }

func (t *table) len() int    { return len(t.addresses) }
func (t *table) size() int64 { return t.text + bytesPerName*int64(t.len()) }

func (t *table) name(place int) []byte { return nameIn(t.record(t.addresses[place])) }

func (t *table) record(address uint32) []byte { return t.chunks[address/chunkLen][address%chunkLen:] }

func placeIn(record []byte) uint32 { return binary.LittleEndian.Uint32(record) }
func lengthIn(record []byte) int   { return int(binary.LittleEndian.Uint16(record[4:])) }
func nameIn(record []byte) []byte  { return record[recordHead:][:lengthIn(record)] }

// A query is a name to be looked up in a table.
type query struct {
	end   *index.Node // where the name stands in a batch
	sum   uint32
	place uint32 // or unknown
}

const unknown = math.MaxUint32

// lookUp sets the hash of each query, and the place of nearly all that the table has. It changes nothing, so several
// goroutines may call it at once.
//
// Finding a name takes two reads from memory, of its cell and then of its record, and waiting for them is most of the
// work. So each kind of read is made for a group of names in a loop of its own, where the waits overlap.
func (t *table) lookUp(batch *feed.Batch, queries []query) {
	const groupLen = 64
	var (
		names   [groupLen][]byte
		cells   [groupLen]entry
		records [groupLen][]byte
	)
	for group := range slices.Chunk(queries, groupLen) {
		for i := range group {
			names[i] = batch.Name(*group[i].end)
			group[i].sum = spread(batch.Checksum(*group[i].end))
		}
		for i, q := range group {
			cells[i] = t.cells[t.home(q.sum)]
		}
		for i, q := range group {
			cell := cells[i]
			for at := t.home(q.sum); cell != 0 && keyOf(cell) != q.sum; cell = t.cells[at] {
				at = t.next(at)
			}
			records[i] = nil
			if cell != 0 {
				record := t.record(uint32(cell) - 1)
				records[i] = record[:min(len(record), recordHead+len(names[i]))]
			}
		}
		preload(records[:len(group)])
		for i, record := range records[:len(group)] {
			group[i].place = unknown
			if record != nil && lengthIn(record) == len(names[i]) && bytes.Equal(record[recordHead:], names[i]) {
				group[i].place = placeIn(record)
			}
		}
	}
}

// place returns the place of one name, which it adds if it is new.
func (t *table) place(name []byte, sum uint32) uint32 {
	if 2*(t.len()+1) > len(t.cells) {
		t.grow()
	}
	at := t.home(sum)
	for ; t.cells[at] != 0; at = t.next(at) {
		if keyOf(t.cells[at]) != sum {
			continue
		}
		if record := t.record(uint32(t.cells[at]) - 1); bytes.Equal(nameIn(record), name) {
			return placeIn(record)
		}
	}
	place := uint32(t.len())
	address := t.addRecord(place, name)
	t.cells[at] = newEntry(sum, int(address)+1)
	t.sums = append(t.sums, sum)
	return place
}

func (t *table) addRecord(place uint32, name []byte) (address uint32) {
	last := len(t.chunks) - 1
	if last < 0 || len(t.chunks[last])+recordHead+len(name) > chunkLen {
		t.addChunk()
		last++
	}
	chunk := t.chunks[last]
	address = uint32(last*chunkLen + len(chunk))
	chunk = binary.LittleEndian.AppendUint32(chunk, place)
	chunk = binary.LittleEndian.AppendUint16(chunk, uint16(len(name)))
	t.chunks[last] = append(chunk, name...)
	t.addresses = append(t.addresses, address)
	t.text += int64(len(name))
	return address
}

// addChunk takes a chunk that [table.reset] has left, if there is one. The first chunk starts small and grows.
func (t *table) addChunk() {
	n := len(t.chunks)
	t.chunks = slices.Grow(t.chunks, 1)[:n+1]
	if t.chunks[n] == nil && n > 0 {
		t.chunks[n] = slab.Make[byte](0, chunkLen)
	}
	t.chunks[n] = t.chunks[n][:0]
}

func (t *table) home(sum uint32) int { return int(uint64(sum) * uint64(len(t.cells)) >> 32) }
func (t *table) next(at int) int     { return (at + 1) & (len(t.cells) - 1) }

func (t *table) grow() {
	old := t.cells
	n := 2 * len(old)
	t.cells = slab.Make[entry](n, n)
	for _, cell := range old {
		if cell == 0 {
			continue
		}
		at := t.home(keyOf(cell))
		for t.cells[at] != 0 {
			at = t.next(at)
		}
		t.cells[at] = cell
	}
}

// entries returns the hash and the place of each name, and as much spare memory. Both lie where the cells were, so no
// name can be added until the table is reset.
func (t *table) entries() (entries, spare []entry) {
	n := t.len()
	for place, sum := range t.sums {
		t.cells[place] = newEntry(sum, place)
	}
	return t.cells[:n:n], t.cells[n : 2*n : 2*n]
}

// reset empties the table, and keeps its memory.
func (t *table) reset() {
	clear(t.cells)
	t.chunks, t.addresses, t.sums, t.text = t.chunks[:0], t.addresses[:0], t.sums[:0], 0
}
