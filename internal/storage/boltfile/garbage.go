package boltfile

import (
	bolt "go.etcd.io/bbolt"
)

// How many objects one transaction deletes. It needs room to list their pages, so where the disk may be full, the
// first deletes few and so makes room for the next.
const fewestAtOnce, mostAtOnce = 4, 256

// garbage returns the objects that nobody needs and that bbolt can safely delete. One that is damaged stays, until the
// file is rewritten.
func (w *Writer) garbage(s *survey, live func(Object) bool) (garbage []Object) {
	current := w.file.current()
	for _, o := range s.objects {
		if live(o.name) {
			continue
		}
		if o.name >= w.firstName { // no earlier manifest names it, and its pages are fresh
			garbage = append(garbage, o.name)
		} else if !w.file.handle.mayBeRead(o.name, current) && s.claimOwnPages(o) == nil {
			garbage = append(garbage, o.name)
		}
	}
	return garbage
}

// claimOwnPages makes sure that an object leads only to pages of its own, since bbolt frees all that it leads to. One
// sound record shows whose a leaf is.
func (s *survey) claimOwnPages(o listed) error {
	b, err := s.open(o.header)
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
			if _, err := unseal(uint64(o.name), key, sealed); err == nil {
				return nil
			}
		}
		return errChecksum
	})
}

// sweep deletes objects, at first so many at once, in at least one transaction.
func (w *Writer) sweep(garbage []Object, atOnce int) error {
	for {
		doomed := garbage[:min(atOnce, len(garbage))]
		err := w.commit(nil, func(tx *bolt.Tx) error {
			for _, o := range doomed {
				if err := tx.Bucket([]byte(objectsBucket)).DeleteBucket(o.key()); err != nil {
					return err
				}
			}
			return nil
		})
		garbage = garbage[len(doomed):]
		if err != nil || len(garbage) == 0 {
			return err
		}
		atOnce = min(4*atOnce, mostAtOnce)
	}
}
