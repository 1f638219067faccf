package boltfile

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// A walk visits every page of some buckets, and notices one that is reached twice.
type walk struct {
	*tree
	used    []uint64 // a bit for each page
	claimed uint64
}

func (t *tree) walk() *walk { return &walk{tree: t, used: make([]uint64, t.pages/64+1)} }

func (w *walk) claim(first uint64, size int64) error {
	for i := range uint64(size / w.pageSize) {
		id := first + i
		if id < 2 || id >= w.pages || w.used[id/64]>>(id%64)&1 != 0 {
			return Damaged("page %d is claimed twice or does not exist", id)
		}
		w.used[id/64] |= 1 << (id % 64)
		w.claimed++
	}
	return nil
}

// each visits the entries of a bucket in order. It makes sure that they are buckets, or that they are not.
func (w *walk) each(b bucket, ofBuckets bool, visit func(page, element) error) error {
	if b.id != 0 {
		if err := w.claim(b.id, b.root.size); err != nil {
			return err
		}
	} else if native.Uint64(b.root.head) != 0 { // bbolt would free the page of that number
		return Damaged("a bucket has a wrong header")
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
	p, err := w.load(id) // a walk never comes back, so nothing is worth keeping
	if err == nil {
		err = w.claim(id, p.size)
	}
	if err != nil {
		return err
	}
	return w.below(p, depth, ofBuckets, first, visit)
}

// buckets visits the names and headers of the buckets in a bucket, and makes sure that the names ascend.
func (w *walk) buckets(parent bucket, visit func(name, header []byte) error) error {
	var last []byte
	return w.records(parent, true, func(name, header []byte) error {
		if bytes.Compare(last, name) >= 0 {
			return Damaged("keys are out of order")
		}
		last = name
		return visit(name, header)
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

// objects visits the objects with the headers of their buckets, and returns the last name that was given to one.
func (w *walk) objects(parent bucket, visit func(o Object, header []byte) error) (last Object, err error) {
	const mostObjects = 1 << 56 // far from where names would wrap round
	last = Object(parent.sequence)
	if last > mostObjects {
		return 0, Damaged("its count of objects is wrong")
	}
	return last, w.buckets(parent, func(name, header []byte) error {
		if len(name) != 8 || Object(binary.BigEndian.Uint64(name)) > last {
			return Damaged("an object has a malformed name")
		}
		return visit(Object(binary.BigEndian.Uint64(name)), header)
	})
}

// audit makes sure that bbolt can safely write to the file: each page is either in the tree, once, or listed as free.
// It reads the head of every page, and no record.
func (t *tree) audit() error {
	w := t.walk()
	pagesOnly := func(_ Object, header []byte) error {
		b, err := w.open(header)
		if err != nil {
			return err
		}
		return w.each(b, false, func(page, element) error { return nil })
	}
	top, err := t.bucket()
	var objects bucket
	if err == nil {
		objects, err = t.bucket([]byte(objectsBucket))
	}
	if err != nil {
		return err
	}
	err = w.buckets(top, func(name, header []byte) error {
		if string(name) != objectsBucket {
			return pagesOnly(0, header)
		}
		_, err := w.objects(objects, pagesOnly)
		return err
	})
	if err == nil {
		err = w.freePages()
	}
	if lost := t.pages - 2 - w.claimed; err == nil && lost > 0 {
		err = Damaged("nothing leads to %d of its pages", lost)
	}
	return err
}

// freePages claims the free pages and their list.
func (w *walk) freePages() error {
	list, ids, err := w.freelist()
	if err == nil {
		err = w.claim(uint64(list.offset/w.pageSize), list.size)
	}
	for i := 0; i < len(ids) && err == nil; i++ {
		err = w.claim(ids[i], w.pageSize)
	}
	return err
}
