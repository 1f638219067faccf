package query

import (
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A placeTable gives each node a place, counted from 0 in the order in which they come. Most stores number their nodes
// densely from 0 or from [feed.FirstNamed], so it looks the low numbers of both kinds up in plain lists. Those are a
// tenth of the size of a hash map, and so mostly stay in the processor's cache.
type placeTable struct {
	nodes []index.Node // by place

	// These hold each place plus 1, so that 0 marks a new node.
	literal, named []uint32
	other          intmap.Map[uint32]
}

// newPlaceTable returns a table for about as many nodes.
func newPlaceTable(expected int) *placeTable {
	return &placeTable{
		nodes:   slab.Make[index.Node](0, expected),
		literal: make([]uint32, 2*expected),
		named:   make([]uint32, expected),
	}
}

// of returns a node's place, and whether it is new.
func (t *placeTable) of(node index.Node) (place uint32, isNew bool) {
	var entry *uint32
	switch {
	case node >= feed.FirstNamed && int64(node-feed.FirstNamed) < int64(len(t.named)):
		entry = &t.named[node-feed.FirstNamed]
	case int64(node) < int64(len(t.literal)):
		entry = &t.literal[node]
	default:
		entry, _ = t.other.At(uint64(node))
	}
	if *entry != 0 {
		return *entry - 1, false
	}
	t.nodes = append(t.nodes, node)
	*entry = uint32(len(t.nodes))
	return *entry - 1, true
}
