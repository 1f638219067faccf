package dict

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/radix"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A Builder numbers the nodes of an ingest, and adds the new ones to a dictionary as one run.
//
// It works in rounds, so that it never asks the disk about a single name. During a round, names get provisional nodes
// from a table in memory. When the table is full or the input ends, [Builder.Settle] looks all its names up at once, and
// says which node each provisional one really is. The new names of a round go straight into the run. Their hashes wait
// in scratch space, where later rounds search them, until [Builder.Finish] merges them.
type Builder struct {
	ctx     context.Context
	to      *boltfile.Writer
	scratch *spool.Spool
	memory  int64
	workers int

	stored   []Run
	run      *runWriter
	rounds   []hashIndex // of the new names of each round that has been settled
	literals Set

	table      table
	queries    []query      // of one batch
	met        []index.Node // the literals of that batch
	nodes      []index.Node // by place in the table
	candidates []entry      // memory for the finder
}

// NewBuilder returns a builder that adds to some runs, and keeps about memory bytes of names at hand.
func NewBuilder(ctx context.Context, to *boltfile.Writer, runs []Run, scratch *spool.Spool, memory int64, workers int) *Builder {
	const enough = 384 << 20 // a larger table saves next to nothing
	return &Builder{
		ctx: ctx, to: to, scratch: scratch, memory: min(memory, enough), workers: workers,
		stored: slices.Clone(runs), run: newRunWriter(ctx, to, endOf(runs)), table: newTable(),
	}
}

// Number replaces the ends of some of a batch's edges, which only the batch understands. A literal stays as it is, and a
// name gets a provisional node.
func (b *Builder) Number(batch *feed.Batch, edges []index.Edge) {
	b.queries, b.met = b.queries[:0], b.met[:0]
	for i := range edges {
		for _, end := range [2]*index.Node{&edges[i].U, &edges[i].V} {
			if *end < feed.FirstNamed {
				b.met = append(b.met, *end)
			} else {
				b.queries = append(b.queries, query{end: end})
			}
		}
	}
	b.literals.Add(b.met...)
	b.lookUp(batch)
	for _, q := range b.queries {
		if q.place == unknown {
			q.place = b.table.place(batch.Name(*q.end), q.sum)
		}
		*q.end = nodeOf(int(q.place))
	}
}

// lookUp shares the queries out among the workers. Most names of a batch have been met before, so this is most of the
// work. The others are added afterwards by one goroutine, which makes their numbers the same for any number of workers.
func (b *Builder) lookUp(batch *feed.Batch) {
	const shareLen = 1 << 10
	var taken atomic.Int64
	work := func() {
		for {
			lo := int(taken.Add(shareLen) - shareLen)
			if lo >= len(b.queries) {
				return
			}
			b.table.lookUp(batch, b.queries[lo:min(lo+shareLen, len(b.queries))])
		}
	}
	var helpers sync.WaitGroup
	for range min(b.workers-1, len(b.queries)/shareLen) {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

// Unsettled reports whether [Builder.Settle] may change a node of this round. It does not if the round has met no name
// so far, or if no name came before the round: then the provisional nodes are the real ones.
func (b *Builder) Unsettled() bool { return b.table.len() > 0 && b.run.end() > 0 }

// Full reports whether the round should be settled, since its names have used their memory up.
func (b *Builder) Full() bool { return b.table.size() >= b.memory }

// A Renumbering holds the real node for each provisional one of a round.
type Renumbering []index.Node

// Apply gives some edges their real ends.
func (r Renumbering) Apply(edges []index.Edge) {
	for i := range edges {
		e := &edges[i]
		if e.U >= feed.FirstNamed {
			e.U = r[numberOf(e.U)]
		}
		if e.V >= feed.FirstNamed {
			e.V = r[numberOf(e.V)]
		}
	}
}

// Settle ends a round, and writes its new names. The result lasts until the next call.
func (b *Builder) Settle() (Renumbering, error) {
	if b.table.len() == 0 {
		return nil, nil
	}
	entries, spare := radix.Sort(b.table.entries())
	if err := b.findKnown(entries, spare); err != nil {
		return nil, err
	}
	firstNew := b.run.end()
	if err := b.addNew(); err != nil {
		return nil, err
	}
	fresh := entries[:0]
	for _, e := range entries {
		if number := numberOf(b.nodes[valueOf(e)]); number >= firstNew {
			fresh = append(fresh, newEntry(keyOf(e), number))
		}
	}
	if err := b.spoolHashes(fresh); err != nil {
		return nil, err
	}
	b.table.reset()
	return b.nodes, nil
}

// findKnown sets the node of each name that came before this round, and 0 for the others.
func (b *Builder) findKnown(entries, spare []entry) error {
	b.nodes = slab.Zeroed(b.nodes, len(entries))
	indexes := append(indexesOf(b.to, b.stored), b.rounds...)
	if len(indexes) == 0 {
		return nil
	}
	b.candidates = slab.Resize(b.candidates, len(entries))
	f := finder{
		wanted: entries, name: b.table.name, load: b.readBlockOf,
		found:      func(place, number int) { b.nodes[place] = nodeOf(number) },
		candidates: b.candidates[:0], spare: spare,
	}
	return f.find(b.ctx, indexes)
}

func (b *Builder) readBlockOf(number int, into *block) error {
	if number >= b.run.First {
		return b.run.readBlockOf(number, into)
	}
	return readBlockOf(b.to, b.stored, number, into)
}

// addNew gives the names that have no node the next ones, in order of arrival.
func (b *Builder) addNew() error {
	for place, node := range b.nodes {
		if node != 0 {
			continue
		}
		if int64(b.run.end()) >= mostNames {
			return errors.New("a store holds at most 4 billion nodes")
		}
		b.nodes[place] = nodeOf(b.run.end())
		if err := b.run.addName(b.table.name(place)); err != nil {
			return err
		}
	}
	return nil
}

// spoolHashes puts the entries of a round's new names in scratch space, as one more index.
func (b *Builder) spoolHashes(entries []entry) error {
	if len(entries) == 0 {
		return nil
	}
	const entriesPerBucket = 1 << 11
	refs := make([]spool.Ref, 1+len(entries)/entriesPerBucket)
	var data []byte
	for no := range refs {
		data = data[:0]
		for len(entries) > 0 && bucketOf(keyOf(entries[0]), len(refs)) == no {
			data = binary.LittleEndian.AppendUint64(data, entries[0])
			entries = entries[1:]
		}
		var err error
		if refs[no], err = b.scratch.Put(data); err != nil {
			return err
		}
	}
	read := func(no int, room []entry) ([]entry, error) {
		data, err := b.scratch.Get(refs[no])
		bucket := slab.Resize(room, len(data)/8)
		for i := range bucket {
			bucket[i] = binary.LittleEndian.Uint64(data[8*i:])
		}
		return bucket, err
	}
	b.rounds = append(b.rounds, hashIndex{len(refs), read})
	return nil
}

// Finish completes the new run once the last round has been settled, and returns the runs of the whole dictionary.
func (b *Builder) Finish() ([]Run, error) {
	b.table, b.nodes, b.candidates = table{}, nil, nil
	if err := b.addLiterals(); err != nil {
		return nil, err
	}
	if b.run.Nodes == 0 {
		return b.stored, nil
	}
	run, err := b.run.close(b.rounds, nil)
	if err != nil {
		return nil, err
	}
	return mergeSmall(b.ctx, b.to, append(b.stored, run))
}

// addLiterals writes the literals that no stored run has.
func (b *Builder) addLiterals() error {
	stored, err := openLiterals(b.to, b.stored)
	if err != nil {
		return err
	}
	for no, met := range b.literals.pages {
		if met == nil {
			continue
		}
		known, err := stored.page(uint32(no))
		if err != nil {
			return err
		}
		for i := range met {
			met[i] &^= known[i]
		}
		if err := b.run.addLiterals(uint32(no), met); err != nil {
			return err
		}
	}
	b.literals = Set{}
	return nil
}
