package disk

import (
	"bytes"
	"slices"
)

// A walk visits every page of some buckets, and notices one that is reached twice.
type walk struct {
	*tree
	used []uint64 // a bit for each page
}

func (t *tree) walk() *walk { return &walk{t, make([]uint64, t.pages/64+1)} }

func (w *walk) claim(first uint64, size int64) error {
	for id := first; id < first+uint64(size/w.pageSize); id++ {
		if id < 2 || id >= w.pages || w.used[id/64]>>(id%64)&1 != 0 {
			return Damaged("page %d is claimed twice or does not exist", id)
		}
		w.used[id/64] |= 1 << (id % 64)
	}
	return nil
}

// each visits the entries of a bucket in order. It makes sure that they are buckets, or that they are not.
func (w *walk) each(b bucket, ofBuckets bool, visit func(page, element) error) error {
	if b.id != 0 {
		if err := w.claim(b.id, b.root.size); err != nil {
			return err
		}
	}
	return w.below(b.root, 0, ofBuckets, nil, visit)
}

// below visits the leaves under p. Among buckets, where bbolt itself searches, it also checks that a page begins with
// the key that its parent has for it.
func (w *walk) below(p page, depth int, ofBuckets bool, first []byte, visit func(page, element) error) error {
	isLeaf := p.flags() == leafFlag
	if depth == maxDepth || (p.count() == 0 && (!isLeaf || depth > 0)) {
		return Damaged("a page is malformed")
	}
	for i := range p.count() {
		e, err := w.element(p, i)
		if err != nil {
			return err
		}
		var key []byte
		if ofBuckets {
			if key, err = w.key(p, e); err != nil {
				return err
			}
		}
		if (isLeaf && e.isBucket != ofBuckets) || (i == 0 && first != nil && !bytes.Equal(key, first)) {
			return Damaged("a page is malformed")
		}
		if isLeaf {
			err = visit(p, e)
		} else {
			err = w.child(e.child, depth+1, ofBuckets, key, visit)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *walk) child(id uint64, depth int, ofBuckets bool, first []byte, visit func(page, element) error) error {
	p, err := w.page(id)
	if err == nil {
		err = w.claim(id, p.size)
	}
	if err != nil {
		return err
	}
	return w.below(p, depth, ofBuckets, first, visit)
}

// buckets visits the buckets in a bucket, and makes sure that their names ascend.
func (w *walk) buckets(parent bucket, visit func(name []byte, b bucket) error) error {
	var last []byte
	return w.records(parent, true, func(name, value []byte) error {
		if bytes.Compare(last, name) >= 0 {
			return Damaged("keys are out of order")
		}
		last = name
		b, err := w.open(value)
		if err != nil {
			return err
		}
		return visit(name, b)
	})
}

func (w *walk) records(b bucket, ofBuckets bool, visit func(key, value []byte) error) error {
	return w.each(b, ofBuckets, func(p page, e element) error {
		both, err := w.bytes(p, e.at, e.keySize+e.valueSize)
		if err != nil {
			return err
		}
		return visit(both[:e.keySize:e.keySize], slices.Clip(both[e.keySize:]))
	})
}

// audit makes sure that bbolt can safely write to the file: its pages form a tree, and none of them is listed as
// free. It reads the head of every page, and no record.
func (t *tree) audit() error {
	w := t.walk()
	pagesOnly := func(_ []byte, b bucket) error { return w.each(b, false, func(page, element) error { return nil }) }
	top, err := t.bucket()
	if err != nil {
		return err
	}
	err = w.buckets(top, func(name []byte, b bucket) error {
		if string(name) == objectsBucket {
			return w.buckets(b, pagesOnly)
		}
		return pagesOnly(name, b)
	})
	if err != nil {
		return err
	}
	return w.freePages()
}

func (w *walk) freePages() error {
	const freelistAt = headerSize + 32 // in a meta page
	var id [8]byte
	if err := w.read(id[:], int64(w.tx%2)*w.pageSize+freelistAt); err != nil {
		return err
	}
	p, err := w.page(native.Uint64(id[:]))
	if err != nil {
		return err
	}
	at, count := int64(headerSize), uint64(p.count())
	if count == 0xFFFF { // the real count comes first
		at, count = at+8, native.Uint64(p.head[at:])
	}
	if p.flags() != freelistFlag || count > w.pages {
		return Damaged("the list of free pages is malformed")
	}
	ids, err := w.bytes(p, at, 8*int64(count))
	if err == nil {
		err = w.claim(native.Uint64(id[:]), p.size)
	}
	for ; len(ids) > 0 && err == nil; ids = ids[8:] {
		err = w.claim(native.Uint64(ids), w.pageSize)
	}
	return err
}
