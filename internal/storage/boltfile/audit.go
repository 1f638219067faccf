package boltfile

import (
	"encoding/binary"
	"errors"
)

// A survey is what lies above the objects: the pages that any transaction may rewrite, and the free list. Its cost
// follows the number of objects, and not their size.
type survey struct {
	*walk
	list     freeList
	objects  []listed
	lastName Object
}

// A listed object is an entry of the bucket of objects.
type listed struct {
	name     Object
	header   []byte
	listedAt int64 // the offset of the page that lists it
}

func (t *tree) survey() (*survey, error) {
	s := &survey{walk: t.walk()}
	top, err := t.bucket()
	if err != nil {
		return nil, err
	}
	if _, err := t.bucket([]byte(objectsBucket)); err != nil {
		return nil, inPart(err, "the list of objects")
	}
	err = s.pairs(top, true, func(_ page, name, header []byte) error {
		if string(name) == objectsBucket {
			return inPart(s.listObjects(header), "the list of objects")
		}
		return inPart(s.claimBucket(header), "a copy of its manifest")
	})
	if err != nil {
		return nil, err
	}
	if s.list, err = t.freeList(); err != nil {
		return nil, err
	}
	return s, s.claimFree(s.list)
}

func (s *survey) listObjects(header []byte) error {
	const mostNames = 1 << 40 // far from where names or pins would wrap round
	b, err := s.open(header)
	if err != nil {
		return err
	}
	if b.sequence > mostNames {
		return Damaged("its count of objects is wrong")
	}
	s.lastName = Object(b.sequence)
	return s.pairs(b, true, func(leaf page, key, header []byte) error {
		if len(key) != 8 || Object(binary.BigEndian.Uint64(key)) > s.lastName {
			return Damaged("an object has a malformed name")
		}
		s.objects = append(s.objects, listed{Object(binary.BigEndian.Uint64(key)), header, leaf.offset})
		return nil
	})
}

// claimObjects claims the pages of some of the objects.
func (s *survey) claimObjects(which func(Object) bool) error {
	for _, o := range s.objects {
		if !which(o.name) {
			continue
		}
		if err := s.claimBucket(o.header); err != nil {
			return err
		}
	}
	return nil
}

// claimRest claims the pages of the remaining objects, and makes sure that no page is left over.
func (s *survey) claimRest(remaining func(Object) bool) error {
	if err := s.claimObjects(remaining); err != nil {
		return err
	}
	if lost := s.pages - 2 - s.claimed; lost > 0 {
		return Damaged("nothing leads to %d of its pages", lost)
	}
	return nil
}

// audit makes sure that each page is either in the tree, once, or listed as free. It reads the head of every page.
func (t *tree) audit() error {
	s, err := t.survey()
	if err != nil {
		return err
	}
	return s.claimRest(func(Object) bool { return true })
}

// Audit checks the structure of the whole file and both copies of the manifest, but no other record. The objects that
// are live must stay meanwhile. If a writer commits meanwhile, the other objects are left to that writer's own checks.
func (f *File) Audit(live func(Object) bool) error {
	return f.use(func(h *handle) error {
		var s *survey
		var copies error
		err := h.viewNewest(func(t *tree) (err error) {
			copies = t.checkCopies()
			s, err = t.survey()
			return err
		})
		if err != nil {
			return err
		}
		if err := s.claimObjects(live); err != nil {
			return err
		}
		err = s.claimRest(func(o Object) bool { return !live(o) })
		if err != nil && h.isNewest(s.tree) {
			return err
		}
		return copies
	})
}

// checkCopies verifies what the file holds twice: the meta page and the manifest.
func (t *tree) checkCopies() error {
	if !t.bothMetas {
		return errMetaPage
	}
	generation, err := t.generation()
	if err != nil || generation == 0 { // a store that is yet to appear has no manifest
		return err
	}
	if _, err := t.mainCopy(generation); err != nil {
		return err
	}
	// Only a stamp promises that the spare copy has been written to its end.
	if _, stamped := t.stamp(); !stamped {
		return nil
	}
	spare, err := t.spare()
	if errors.Is(err, ErrDamaged) || (err == nil && spare.generation != generation) {
		return errSpare
	}
	return err
}
