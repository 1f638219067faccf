// Package dict translates between node ids and node numbers, from disk and in both directions.
//
// An id that is a small plain number is a literal, its own node number, so the dictionary records only that it occurs.
// Every other id is a name, numbered in order of arrival. The dictionary is a short list of runs that never change. An
// ingest adds one, and runs are merged so that each is more than twice as large as the next. docs/format-ids.md
// describes their bytes.
package dict

import (
	"context"
	"slices"
	"strconv"
	"sync"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A Dictionary reads a list of runs. It is safe for concurrent use.
type Dictionary struct {
	from boltfile.Reader
	runs []Run

	cache func() *cache
}

// Open returns the dictionary of some runs, without reading anything. It keeps about memory bytes of names at hand.
func Open(from boltfile.Reader, runs []Run, memory int64) *Dictionary {
	return &Dictionary{
		from: from, runs: runs,
		cache: sync.OnceValue(func() *cache { return newCache(from, runs, memory) }),
	}
}

// Len returns the number of nodes.
func Len(runs []Run) (n int) {
	for _, r := range runs {
		n += r.Nodes
	}
	return n
}

// ID returns the id of a node.
func (d *Dictionary) ID(node index.Node) (string, error) {
	if node < feed.FirstNamed {
		return strconv.Itoa(int(node)), nil
	}
	b, err := d.cache().block(numberOf(node))
	if err != nil {
		return "", err
	}
	var room [64]byte
	return string(b.appendName(room[:0], b.stored(numberOf(node)))), nil
}

// A buffer is the memory in which [Dictionary.IDs] joins its ids.
type buffer struct {
	text []byte
	ends []int
}

var buffers = sync.Pool{New: func() any { return new(buffer) }}

// IDs fills ids, which must be as long as nodes, with the id of each node. The ids share one allocation.
func (d *Dictionary) IDs(nodes []index.Node, ids []string) (err error) {
	b := buffers.Get().(*buffer)
	defer buffers.Put(b)
	b.text, b.ends, err = d.appendIDs(b.text[:0], b.ends[:0], nodes)
	if err != nil {
		return err
	}
	all, start := string(b.text), 0
	for i, end := range b.ends {
		ids[i] = all[start:end]
		start = end
	}
	return nil
}

// appendIDs appends the id of each node to text, and where it ends in text to ends. The nodes may come in any order,
// and repeat.
func (d *Dictionary) appendIDs(text []byte, ends []int, nodes []index.Node) ([]byte, []int, error) {
	// Each step is taken for a whole group, so that the processor waits for its reads from memory all at once.
	const groupLen = 64
	var (
		blocks [groupLen]*block
		stored [groupLen][]byte
		err    error
	)
	cache := d.cache()
	for group := range slices.Chunk(nodes, groupLen) {
		for i, node := range group {
			if node < feed.FirstNamed {
				continue
			}
			if blocks[i], err = cache.block(numberOf(node)); err != nil {
				return text, ends, err
			}
		}
		for i, node := range group {
			if node >= feed.FirstNamed {
				stored[i] = blocks[i].stored(numberOf(node))
			}
		}
		preload(stored[:len(group)])
		for i, node := range group {
			if node < feed.FirstNamed {
				text = strconv.AppendUint(text, uint64(node), 10)
			} else {
				text = blocks[i].appendName(text, stored[i])
			}
			ends = append(ends, len(text))
		}
	}
	return text, ends, nil
}

// preload brings the ends of some texts into the processor's cache. The compiler keeps the reads because it must return
// their sum.
//
//go:noinline
func preload(texts [][]byte) (sum byte) { //nolint:unparam // the sum only keeps the reads
	for _, text := range texts {
		if len(text) > 0 {
			sum += text[0] + text[len(text)-1]
		}
	}
	return sum
}

// Node returns the number of the node with an id, if there is one.
func (d *Dictionary) Node(id string) (index.Node, bool, error) {
	nodes, found, err := d.Nodes([]string{id})
	if err != nil {
		return 0, false, err
	}
	return nodes[0], found[0], nil
}

// Nodes returns the node of each id, and whether there is one. It reads the records in order, and only those that may
// hold one of the ids.
func (d *Dictionary) Nodes(ids []string) (nodes []index.Node, found []bool, err error) {
	nodes, found = make([]index.Node, len(ids)), make([]bool, len(ids))
	var literals, names []entry
	for i, id := range ids {
		if node, isLiteral := feed.Literal(id); isLiteral {
			literals = append(literals, newEntry(uint32(node), i))
			nodes[i] = node
		} else if id != "" {
			names = append(names, newEntry(hash([]byte(id)), i))
		}
	}
	slices.Sort(literals)
	if err := d.findLiterals(literals, found); err != nil {
		return nil, nil, err
	}
	slices.Sort(names)
	f := finder{
		wanted: names,
		load:   func(number int, b *block) error { return readBlockOf(d.from, d.runs, number, b) },
		name:   func(i int) []byte { return []byte(ids[i]) },
		found:  func(i, number int) { nodes[i], found[i] = nodeOf(number), true },
	}
	if err := f.find(context.Background(), indexesOf(d.from, d.runs)); err != nil {
		return nil, nil, err
	}
	return nodes, found, nil
}

// findLiterals takes entries of a literal and a place in found, in order, and notes there whether the literal occurs.
func (d *Dictionary) findLiterals(wanted []entry, found []bool) error {
	if len(wanted) == 0 {
		return nil
	}
	stored, err := openLiterals(d.from, d.runs)
	if err != nil {
		return err
	}
	var p *page
	for i, e := range wanted {
		node := index.Node(keyOf(e))
		if i == 0 || pageOf(node) != pageOf(index.Node(keyOf(wanted[i-1]))) {
			if p, err = stored.page(pageOf(node)); err != nil {
				return err
			}
		}
		found[valueOf(e)] = p.has(node)
	}
	return nil
}
