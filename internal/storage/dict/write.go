package dict

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// A runWriter writes one run. Its Run counts what has been added so far.
type runWriter struct {
	Run
	ctx     context.Context
	to      *boltfile.Writer
	waiting blockEncoder // the names after the last full block
	pages   []uint32
}

func newRunWriter(ctx context.Context, to *boltfile.Writer, first int) *runWriter {
	return &runWriter{Run: Run{Object: to.NewObject(), First: first, Packed: true}, ctx: ctx, to: to}
}

func (w *runWriter) put(tag byte, no int, value []byte) error {
	if err := w.ctx.Err(); err != nil {
		return err
	}
	return w.to.Put(w.Object, boltfile.Record{Key: key(tag, no), Value: value})
}

// addName adds the next name, which is empty for a node that was pruned.
func (w *runWriter) addName(name []byte) error {
	w.waiting.add(name)
	w.Names++
	if len(name) > 0 {
		w.Nodes++
	}
	if w.waiting.len() < packedBlockLen {
		return nil
	}
	return w.putWaiting()
}

func (w *runWriter) putWaiting() error {
	record := w.waiting.encode()
	w.waiting.reset()
	return w.put(namesTag, w.blocks()-1, record)
}

// readBlockOf reads the block that holds a name that has been added.
func (w *runWriter) readBlockOf(number int, b *block) error {
	firstWaiting := w.end() - w.waiting.len()
	if number < firstWaiting {
		return w.readBlock(w.to, (number-w.First)/packedBlockLen, b)
	}
	d := codec.NewDecoder(w.waiting.encode())
	b.decode(d, firstWaiting, w.waiting.len(), true)
	return d.Err()
}

// addLiterals adds a page of literals. Pages must come in order.
func (w *runWriter) addLiterals(no uint32, p *page) error {
	offsets := p.offsets()
	if len(offsets) == 0 {
		return nil
	}
	w.pages = append(w.pages, no)
	w.Nodes += len(offsets)
	return w.put(literalsTag, int(no), codec.PackSorted(nil, offsets))
}

// close completes the run. The indexes hold the hashes of its names. If only is not nil, those of other nodes are left out.
func (w *runWriter) close(indexes []hashIndex, only *Set) (Run, error) {
	if w.waiting.len() > 0 {
		if err := w.putWaiting(); err != nil {
			return Run{}, err
		}
	}
	if err := w.putBuckets(indexes, only); err != nil {
		return Run{}, err
	}
	return w.Run, w.put(pagesTag, 0, codec.PackSorted(nil, w.pages))
}

func (w *runWriter) putBuckets(indexes []hashIndex, only *Set) (err error) {
	cursors := make([]cursor, len(indexes))
	for i, in := range indexes {
		cursors[i].index = in
	}
	var bucket []entry
	buckets := w.buckets()
	for no := range buckets {
		bucket = bucket[:0]
		for i := range cursors {
			if bucket, err = cursors[i].appendUpTo(bucket, no, buckets); err != nil {
				return err
			}
		}
		if only != nil {
			bucket = slices.DeleteFunc(bucket, func(e entry) bool { return !only.has(nodeOf(valueOf(e))) })
		}
		slices.Sort(bucket)
		if err := w.put(bucketTag, no, packBucket(bucket)); err != nil {
			return err
		}
	}
	return nil
}

// A cursor goes through the entries of an index.
type cursor struct {
	index  hashIndex
	next   int // bucket
	bucket []entry
	used   int // of its entries
}

// appendUpTo appends the next entries, as long as they belong in the buckets up to last of another index.
func (c *cursor) appendUpTo(dst []entry, last, buckets int) (_ []entry, err error) {
	for {
		for ; c.used < len(c.bucket); c.used++ {
			e := c.bucket[c.used]
			if bucketOf(keyOf(e), buckets) > last {
				return dst, nil
			}
			dst = append(dst, e)
		}
		if c.next == c.index.buckets {
			return dst, nil
		}
		if c.bucket, err = c.index.read(c.next, c.bucket); err != nil {
			return nil, err
		}
		c.next++
		c.used = 0
	}
}
