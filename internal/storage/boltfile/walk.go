package boltfile

import (
	"bytes"
	"slices"
)

var (
	errMalformedPage = Damaged("a page is malformed")
	errKeyOrder      = Damaged("keys are out of order")
)

// A walk visits every page of some buckets, and notices one that is reached twice.
type walk struct {
	*tree
	used    map[uint64]uint64 // a bit for each page, in words of 64
	free    []uint64          // ascending; they count as claimed, but have no bit
	claimed uint64
}

func (t *tree) walk() *walk { return &walk{tree: t, used: map[uint64]uint64{}} }

func (w *walk) claim(first uint64, size int64) error {
	for i := range uint64(size / w.pageSize) {
		id := first + i
		word, bit := w.used[id/64], uint64(1)<<(id%64)
		_, isFree := slices.BinarySearch(w.free, id)
		if id < 2 || id >= w.pages || word&bit != 0 || isFree {
			return Damaged("page %d is claimed twice or does not exist", id)
		}
		w.used[id/64] = word | bit
		w.claimed++
	}
	return nil
}

// claimFree claims the free pages and their list. It must come before any other claim.
func (w *walk) claimFree(list freeList) error {
	last := uint64(1)
	for _, id := range list.ids {
		if id <= last || id >= w.pages {
			return Damaged("page %d is out of order or does not exist", id)
		}
		last = id
	}
	w.free = list.ids
	w.claimed += uint64(len(list.ids))
	return w.claim(w.listPage, list.size)
}

// A descent is the part of a walk that is in one bucket.
type descent struct {
	*walk
	ofBuckets bool // its entries are buckets, and otherwise none is
	visit     func(leaf page, entries []element) error
}

// leaves visits the leaves of a bucket in order.
func (w *walk) leaves(b bucket, ofBuckets bool, visit func(leaf page, entries []element) error) error {
	d := descent{w, ofBuckets, visit}
	if b.id != 0 {
		return d.enter(b.id, 0, nil)
	}
	if native.Uint64(b.root.head) != 0 { // bbolt would free the page of that number
		return errBucketHeader
	}
	return d.below(b.root, 0, nil)
}

// enter visits the leaves under a page. A walk never comes back, so the page is not worth keeping.
func (d descent) enter(id uint64, depth int, firstKey []byte) error {
	p, err := d.load(id)
	if err != nil {
		return err
	}
	if err := d.claim(id, p.size); err != nil {
		return err
	}
	if d.ofBuckets { // all its keys and values are wanted
		const mostAtOnce = 1 << 20
		if p.head, err = d.bytes(p, 0, min(p.size, mostAtOnce)); err != nil {
			return err
		}
	}
	return d.below(p, depth, firstKey)
}

// below visits the leaves under p. Among buckets, where bbolt itself searches, it also checks that a page begins with
// the key that its parent has for it.
func (d descent) below(p page, depth int, firstKey []byte) error {
	entries, err := d.entries(p)
	if err != nil {
		return err
	}
	isLeaf := p.flags() == leafFlag
	if depth == maxDepth || (len(entries) == 0 && (!isLeaf || depth > 0)) {
		return errMalformedPage
	}
	if firstKey != nil {
		key, err := d.key(p, entries[0])
		if err != nil {
			return err
		}
		if !bytes.Equal(key, firstKey) {
			return errMalformedPage
		}
	}
	if isLeaf {
		if slices.ContainsFunc(entries, func(e element) bool { return e.isBucket != d.ofBuckets }) {
			return errMalformedPage
		}
		return d.visit(p, entries)
	}
	for _, e := range entries {
		var key []byte
		if d.ofBuckets {
			if key, err = d.key(p, e); err != nil {
				return err
			}
		}
		if err := d.enter(e.child, depth+1, key); err != nil {
			return err
		}
	}
	return nil
}

// entries returns the elements of a page, and makes sure that they follow each other and fill it. If the page claimed
// to be any longer, bbolt would free pages that are not its own.
func (t *tree) entries(p page) ([]element, error) {
	entries := make([]element, p.count())
	end := int64(headerSize + len(entries)*elementSize)
	for i := range entries {
		e, err := t.element(p, i)
		if err != nil {
			return nil, err
		}
		if e.at != end {
			return nil, errMalformedPage
		}
		entries[i] = e
		end += e.keySize + e.valueSize
	}
	if p.size-end >= t.pageSize {
		return nil, errMalformedPage
	}
	return entries, nil
}

// pair returns the key and the value of an entry.
func (t *tree) pair(p page, e element) (key, value []byte, err error) {
	both, err := t.bytes(p, e.at, e.keySize+e.valueSize)
	if err != nil {
		return nil, nil, err
	}
	return both[:e.keySize:e.keySize], slices.Clip(both[e.keySize:]), nil
}

// pairs visits the keys and values in a bucket, and makes sure that the keys ascend.
func (w *walk) pairs(b bucket, ofBuckets bool, visit func(leaf page, key, value []byte) error) error {
	var last []byte
	return w.leaves(b, ofBuckets, func(leaf page, entries []element) error {
		for _, e := range entries {
			key, value, err := w.pair(leaf, e)
			if err != nil {
				return err
			}
			if bytes.Compare(last, key) >= 0 {
				return errKeyOrder
			}
			last = key
			if err := visit(leaf, key, value); err != nil {
				return err
			}
		}
		return nil
	})
}

// claimBucket claims the pages of a bucket of records. It reads their heads, and no record.
func (w *walk) claimBucket(header []byte) error {
	b, err := w.open(header)
	if err != nil {
		return err
	}
	return w.leaves(b, false, func(page, []element) error { return nil })
}
