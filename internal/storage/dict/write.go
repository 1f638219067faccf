package dict

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A runWriter writes one run. After a failure it does nothing, and close reports that.
type runWriter struct {
	Run
	ctx   context.Context
	to    *boltfile.Writer
	err   error
	block []string
	named int
	pages []uint32
}

func newRunWriter(ctx context.Context, to *boltfile.Writer, first, names int) *runWriter {
	return &runWriter{Run: Run{Object: to.NewObject(), First: first, Names: names}, ctx: ctx, to: to}
}

func (w *runWriter) ok(err error) bool {
	if w.err == nil {
		w.err = err
	}
	return w.err == nil
}

func (w *runWriter) put(tag byte, no int, value []byte) {
	if w.ok(w.ctx.Err()) {
		w.ok(w.to.Put(w.Object, boltfile.Record{Key: key(tag, no), Value: value}))
	}
}

func (w *runWriter) putName(name string) {
	if w.block, w.named = append(w.block, name), w.named+1; name != "" {
		w.Nodes++
	}
	if len(w.block) == namesPerBlock || w.named == w.Names {
		w.put(namesTag, (w.named-1)/namesPerBlock, codec.PackTexts(nil, w.block))
		w.block = w.block[:0]
	}
}

func (w *runWriter) putLiterals(no uint32, p *page) {
	if offsets := p.offsets(); len(offsets) > 0 {
		w.put(literalsTag, int(no), codec.PackSorted(nil, offsets))
		w.pages, w.Nodes = append(w.pages, no), w.Nodes+len(offsets)
	}
}

// A cursor goes through a run's entries in order of hash.
type cursor struct {
	run     Run
	next    int // bucket
	entries []uint64
}

// putBuckets merges the entries that keep accepts.
func (w *runWriter) putBuckets(cursors []cursor, keep func(index.Node) bool) {
	var entries []uint64
	for no := 0; no < w.buckets() && w.err == nil; no++ {
		entries = entries[:0]
		for i := range cursors {
			for c := &cursors[i]; w.advance(c) && w.bucketOf(uint32(c.entries[0]>>32)) == no; c.entries = c.entries[1:] {
				if keep(feed.FirstNamed + index.Node(c.entries[0])) {
					entries = append(entries, c.entries[0])
				}
			}
		}
		slices.Sort(entries)
		w.put(bucketTag, no, packBucket(entries))
	}
}

// advance reports whether a cursor has another entry.
func (w *runWriter) advance(c *cursor) bool {
	for ; len(c.entries) == 0 && c.next < c.run.buckets() && w.err == nil; c.next++ {
		c.entries, w.err = c.run.bucket(w.to, c.next)
	}
	return len(c.entries) > 0 && w.err == nil
}

func (w *runWriter) close() (Run, error) {
	w.put(pagesTag, 0, codec.PackSorted(nil, w.pages))
	return w.Run, w.err
}

// merge writes consecutive runs as one. If only is not nil, the nodes outside it are left out.
func merge(ctx context.Context, to *boltfile.Writer, runs []Run, only *Set) (Run, error) {
	keep := func(n index.Node) bool { return only == nil || only.has(n) }
	d, w := Open(to, runs), newRunWriter(ctx, to, runs[0].First, runs[len(runs)-1].end()-runs[0].First)
	var (
		cursors []cursor
		pages   []uint32
	)
	for _, r := range runs {
		own, err := d.literalPages(r)
		cursors, pages = append(cursors, cursor{run: r}), append(pages, own...)
		for no := 0; w.ok(err) && no < r.blocks(); no++ {
			var names []string
			names, err = r.names(to, no)
			for _, name := range names {
				if !keep(feed.FirstNamed + index.Node(w.First+w.named)) {
					name = ""
				}
				w.putName(name)
			}
		}
	}
	w.putBuckets(cursors, keep)
	slices.Sort(pages)
	for _, no := range slices.Compact(pages) {
		if only == nil {
			p, err := d.literals(runs, no)
			w.ok(err)
			w.putLiterals(no, p)
		} else if p := only.page(no); p != nil {
			w.putLiterals(no, p)
		}
	}
	return w.close()
}

// Retain returns a dictionary of only some of its nodes. They keep their numbers, and the others' ids are erased.
func Retain(ctx context.Context, to *boltfile.Writer, runs []Run, nodes *Set) ([]Run, error) {
	if nodes.Len() == 0 {
		return nil, nil
	}
	run, err := merge(ctx, to, runs, nodes)
	return []Run{run}, err
}
