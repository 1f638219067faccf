package boltfile

import (
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// Needs tell which objects must stay.
type Needs struct {
	// Named are those of the file's manifest, and InUse those that this process may still read through an earlier one.
	Named, InUse Set
}

// A Set is some objects.
type Set map[Object]bool

// How many objects one transaction deletes. It needs room to list their pages, so where the disk may be full, the
// first deletes few and so makes room for the next.
const fewestAtOnce, mostAtOnce = 4, 256

// unnamed returns, in order, the objects that the manifest does not name. In a tidy file they can only be among those
// that the writer has written and those that were named before, so the list of objects need not be read.
func (w *Writer) unnamed(named, namedBefore Set) (objects []Object, err error) {
	if w.file.tidy {
		for _, suspects := range []Set{namedBefore, w.written} {
			for o := range suspects {
				if !named[o] {
					objects = append(objects, o)
				}
			}
		}
		slices.Sort(objects)
		return objects, nil
	}
	s, err := w.file.handle.tree.Load().survey()
	if err != nil {
		return nil, err
	}
	err = s.listAll(func(o listed) {
		if !named[o.name] {
			objects = append(objects, o.name)
		}
	})
	return objects, err
}

// collect deletes the objects that nobody needs, at first so many at once. It notes whether any other stay.
func (w *Writer) collect(needs Needs, namedBefore Set, atOnce int) error {
	f := w.file
	unnamed, err := w.unnamed(needs.Named, namedBefore)
	f.tidy = false
	if err != nil {
		return err
	}
	current := f.current()
	garbage := slices.DeleteFunc(slices.Clone(unnamed), func(o Object) bool {
		return needs.InUse[o] || (!w.written[o] && f.handle.mayBeRead(o, current))
	})
	staying := len(unnamed) - len(garbage)
	for len(garbage) > 0 {
		n := min(atOnce, len(garbage))
		damaged, err := w.delete(garbage[:n])
		if err != nil {
			return err
		}
		staying += damaged
		garbage = garbage[n:]
		atOnce = min(4*atOnce, mostAtOnce)
	}
	f.tidy = staying == 0
	return nil
}

// delete deletes objects in one transaction. One that bbolt cannot safely delete stays until the file is rewritten.
func (w *Writer) delete(objects []Object) (damaged int, err error) {
	s, err := w.file.handle.tree.Load().survey()
	if err != nil {
		return 0, err
	}
	if err := s.claimAround(objects); err != nil {
		return 0, err
	}
	var doomed []Object
	for _, o := range objects {
		header, err := s.find(s.objects.root, o.key(), nil)
		if errors.Is(err, errMissing) { // its transaction failed
			continue
		}
		if err == nil && !w.written[o] {
			err = s.claimOwnPages(o, header)
		}
		if err != nil {
			damaged++
			continue
		}
		doomed = append(doomed, o)
	}
	if len(doomed) == 0 {
		return damaged, nil
	}
	return damaged, w.commit(nil, func(tx *bolt.Tx) error {
		for _, o := range doomed {
			if err := tx.Bucket([]byte(objectsBucket)).DeleteBucket(o.key()); err != nil {
				return err
			}
		}
		return nil
	})
}

// claimOwnPages makes sure that an object leads only to pages of its own, since bbolt frees all that it leads to. One
// sound record shows whose a leaf is.
func (s *survey) claimOwnPages(o Object, header []byte) error {
	b, err := s.open(header)
	if err != nil {
		return err
	}
	return s.leaves(b, false, func(leaf page, entries []element) error {
		if b.id == 0 { // an inline object has no page
			return nil
		}
		for _, e := range entries {
			key, sealed, err := s.pair(leaf, e)
			if err != nil {
				return err
			}
			if _, err := unseal(uint64(o), key, sealed); err == nil {
				return nil
			}
		}
		return errChecksum
	})
}
