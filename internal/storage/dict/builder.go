package dict

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/radix"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A Builder numbers the nodes of an ingest and adds the new ones to a dictionary.
type Builder struct {
	to       *boltfile.Writer
	stored   *Dictionary
	memory   int
	literals Set

	// The names met since the last run was written, without a pointer for the collector to follow.
	text  []byte
	met   []meeting
	table []uint64 // open addressing: a hash in the upper half, and a position in met, from 1, in the lower
	next  int      // the number of the next new name

	touched byte // keeps the compiler from dropping the reads in Expect
}

type meeting struct {
	end  uint32 // in text
	node index.Node
}

// NewBuilder returns a builder that adds to some runs, and keeps about memory bytes of names at hand.
func NewBuilder(to *boltfile.Writer, runs []Run, memory int64) *Builder {
	b := &Builder{to: to, stored: Open(to, slices.Clone(runs)), memory: int(min(memory, 1<<30)), table: make([]uint64, 64)}
	b.next = b.firstNew()
	return b
}

func (b *Builder) firstNew() int {
	if len(b.stored.runs) == 0 {
		return 0
	}
	return b.stored.runs[len(b.stored.runs)-1].end()
}

// Literal notes that a literal occurs.
func (b *Builder) Literal(n index.Node) { b.literals.Add(n) }

func (b *Builder) metName(i int) []byte {
	if i == 0 {
		return b.text[:b.met[0].end]
	}
	return b.text[b.met[i-1].end:b.met[i].end]
}

// Expected is the most names that [Builder.Expect] takes.
const Expected = 128

// Expect says that some names are about to be looked up. Each takes three reads from memory, one after the other; here
// those of all the names overlap.
func (b *Builder) Expect(names [][]byte) {
	var found [Expected]uint32
	for i, name := range names {
		found[i] = uint32(b.home(hash(name)))
	}
	for i, at := range found[:len(names)] {
		found[i] = uint32(b.table[at])
	}
	for i, position := range found[:len(names)] {
		if position > 0 {
			found[i] = b.met[position-1].end
		}
	}
	for _, end := range found[:len(names)] {
		if end > 0 {
			b.touched += b.text[end-1]
		}
	}
}

// Name returns the node with a name, which is a new one if the name is.
func (b *Builder) Name(name []byte) (index.Node, error) {
	sum := hash(name)
	at := b.home(sum)
	for ; b.table[at] != 0; at = (at + 1) & (len(b.table) - 1) {
		if i := int(uint32(b.table[at])) - 1; uint32(b.table[at]>>32) == sum && bytes.Equal(b.metName(i), name) {
			return b.met[i].node, nil
		}
	}
	node, found, err := b.stored.named(name, sum)
	if err != nil {
		return 0, err
	}
	if !found {
		if int64(b.next) >= math.MaxUint32-int64(feed.FirstNamed) {
			return 0, errors.New("a store holds at most 4 billion nodes")
		}
		node, b.next = feed.FirstNamed+index.Node(b.next), b.next+1
	}
	b.text = append(b.text, name...)
	b.met = append(b.met, meeting{uint32(len(b.text)), node})
	if b.table[at] = uint64(sum)<<32 | uint64(len(b.met)); 3*len(b.met) > 2*len(b.table) {
		b.grow()
	}
	return node, nil
}

func (b *Builder) home(sum uint32) int { return int(uint64(sum) * uint64(len(b.table)) >> 32) }

func (b *Builder) grow() {
	old := b.table
	b.table = make([]uint64, 2*len(old))
	for _, cell := range old {
		if cell != 0 {
			at := b.home(uint32(cell >> 32))
			for b.table[at] != 0 {
				at = (at + 1) & (len(b.table) - 1)
			}
			b.table[at] = cell
		}
	}
}

// Shed writes the names at hand as a run if they have outgrown their memory.
func (b *Builder) Shed(ctx context.Context) error {
	if len(b.text)+8*len(b.met)+8*len(b.table) < b.memory {
		return nil
	}
	return b.flush(ctx)
}

// Finish writes what is new, and returns the runs of the whole dictionary.
func (b *Builder) Finish(ctx context.Context) ([]Run, error) {
	err := b.flush(ctx)
	return b.stored.runs, err
}

func (b *Builder) flush(ctx context.Context) error {
	run, err := b.writeNew(ctx)
	b.text, b.met, b.table, b.literals = nil, nil, make([]uint64, 64), Set{}
	if err != nil || run.Nodes == 0 {
		return err
	}
	runs := append(b.stored.runs, run) //nolint:gocritic // stored is replaced below
	first := len(runs) - 1
	for first > 0 && runs[first-1].Nodes <= 2*Len(runs[first:]) {
		first--
	}
	if first < len(runs)-1 {
		run, err = merge(ctx, b.to, runs[first:], nil)
		runs = append(runs[:first], run)
	}
	b.stored = Open(b.to, runs)
	return err
}

func (b *Builder) writeNew(ctx context.Context) (Run, error) {
	first := b.firstNew()
	w := newRunWriter(ctx, b.to, first, b.next-first)
	entries := b.table[:0]
	for i, m := range b.met {
		if n := int(m.node - feed.FirstNamed); n >= first {
			w.putName(string(b.metName(i)))
			entries = append(entries, uint64(hash(b.metName(i)))<<32|uint64(n))
		}
	}
	entries, _ = radix.Sort(entries, make([]uint64, len(entries)))
	w.putBuckets([]cursor{{entries: entries}}, func(index.Node) bool { return true })
	for no, met := range b.literals.pages {
		if met == nil {
			continue
		}
		known, err := b.stored.literals(b.stored.runs, uint32(no))
		for i := range met {
			met[i] &^= known[i]
		}
		if w.ok(err) {
			w.putLiterals(uint32(no), met)
		}
	}
	if w.Nodes == 0 {
		return w.Run, w.err
	}
	return w.close()
}
