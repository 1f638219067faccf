package gaps

import (
	"encoding/binary"
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// A table holds the last time of each node in one share of the nodes.
type table interface {
	// reset empties the table, and gives it a share.
	reset(share int)
	// gaps notes at most a piece of edges, and returns the gaps above 0 that they end. These last until the next call.
	gaps(edges []index.Edge) []index.Delta
}

// piece is how many edges a table takes at once, so few that its lists stay in the cache.
const piece = 512

// A hashTable suits nodes whose numbers are scattered. A hash of its number puts each node in a share.
type hashTable struct {
	share, shares uint64
	last          intmap.Map[index.Time]
	found         []index.Delta
}

// hashedNodeBytes is the memory of a node in a hashTable, at its emptiest, while it grows.
const hashedNodeBytes = 112

func (t *hashTable) reset(share int) {
	t.share = uint64(share)
	t.last.Clear()
}

func (t *hashTable) gaps(edges []index.Edge) []index.Delta {
	t.found = t.found[:0]
	for _, e := range edges {
		for _, node := range [2]index.Node{e.U, e.V} {
			if uint64(node*0x85EBCA6B)*t.shares>>32 != t.share {
				continue
			}
			last, seen := t.last.At(uint64(node))
			if seen && *last != e.T {
				t.found = append(t.found, e.T.Since(*last))
			}
			*last = e.T
		}
	}
	return t.found
}

// A page is a run of node numbers, which go to one share together.
const (
	pageBits = 14
	pageLen  = 1 << pageBits
)

// A pageTable suits nodes whose numbers lie close together. It has a cell for every number in its pages. A cell holds
// the time since just before the first edge, in no more bytes than that needs, or 0 if the node has not been seen.
type pageTable struct {
	shares [][]int // the pages of each share
	origin index.Time
	width  int // of a cell, in bytes

	places  []int32 // where each page lies among the share's, counted from 1; or 0
	cells   []byte
	touched byte // keeps the compiler from dropping the reads that fetch cells early
	ends    [2*piece + 1]end
	found   [2*piece + 1]index.Delta
}

// An end is one end of an edge, at a node of the share.
type end struct {
	offset int // of its cell
	time   uint64
}

func (t *pageTable) reset(share int) {
	clear(t.places)
	for i, page := range t.shares[share] {
		t.places[page] = int32(i + 1)
	}
	size := len(t.shares[share])*pageLen*t.width + 8 // a cell is read as 8 bytes
	if size > cap(t.cells) {
		t.cells = slab.Make[byte](size, size)
		return
	}
	t.cells = slab.Zeroed(t.cells, size)
}

// gaps reads all the cells once before it uses them, so that many come from memory side by side.
func (t *pageTable) gaps(edges []index.Edge) []index.Delta {
	cells, mask, n := t.cells, uint64(math.MaxUint64)>>(64-8*t.width), 0
	ends := t.ownEnds(edges)
	var touched byte
	for _, e := range ends {
		touched += cells[e.offset]
	}
	t.touched = touched
	for _, e := range ends {
		cell := cells[e.offset : e.offset+8]
		word := binary.LittleEndian.Uint64(cell)
		last := word & mask
		gap := e.time - last
		binary.LittleEndian.PutUint64(cell, word+gap)
		t.found[n] = index.Delta(gap)
		n += oneUnlessZero(last) & oneUnlessZero(gap)
	}
	return t.found[:n]
}

// ownEnds returns the ends of some edges that belong to the share.
func (t *pageTable) ownEnds(edges []index.Edge) []end {
	places, width, n := t.places, t.width, 0
	note := func(node index.Node, time uint64) {
		place := int(places[node>>pageBits])
		t.ends[n] = end{((place-1)*pageLen + int(node%pageLen)) * width, time}
		n += oneUnlessZero(uint64(place))
	}
	for _, e := range edges {
		time := uint64(e.T.Since(t.origin)) + 1
		note(e.U, time)
		note(e.V, time)
	}
	return t.ends[:n]
}

// oneUnlessZero compiles without a branch.
func oneUnlessZero(x uint64) int {
	if x != 0 {
		return 1
	}
	return 0
}
