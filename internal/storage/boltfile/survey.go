package boltfile

import (
	"bytes"
	"encoding/binary"
	"slices"
)

const (
	inObjectList = "the list of objects"
	inFreeList   = "the list of free pages"
)

// A survey is a walk that has been through the pages that any transaction may rewrite: the top page, the copies of the
// manifest and the free list. Its cost does not follow the size of the store. It can then go on to the list of objects.
type survey struct {
	*walk
	list    freeList
	objects bucket
}

// A listed object is an entry of the bucket of objects.
type listed struct {
	name     Object
	header   []byte
	listedAt int64 // the offset of the page that lists it
}

func (t *tree) survey() (s *survey, err error) {
	const mostNames = 1 << 40 // far from where names or pins would wrap round
	s = &survey{walk: t.walk()}
	if s.list, err = t.freeList(); err != nil {
		return nil, InPart(err, inFreeList)
	}
	if err := s.claimFree(s.list); err != nil {
		return nil, InPart(err, inFreeList)
	}
	if s.objects, err = t.bucket([]byte(objectsBucket)); err != nil {
		return nil, InPart(err, inObjectList)
	}
	if s.objects.sequence > mostNames {
		return nil, Damaged("its count of objects is wrong")
	}
	top, err := t.bucket()
	if err != nil {
		return nil, err
	}
	return s, s.pairs(top, true, func(_ page, name, header []byte) error {
		if string(name) == objectsBucket {
			return nil
		}
		return InPart(s.claimBucket(header), "a copy of its manifest")
	})
}

// lastName returns the last name that was given to an object.
func (s *survey) lastName() Object { return Object(s.objects.sequence) }

func (s *survey) nameIn(key []byte) (Object, error) {
	if len(key) != 8 || Object(binary.BigEndian.Uint64(key)) > s.lastName() {
		return 0, Damaged("an object has a malformed name")
	}
	return Object(binary.BigEndian.Uint64(key)), nil
}

// listAll claims the whole list of objects, and visits them in order.
func (s *survey) listAll(visit func(listed)) error {
	err := s.pairs(s.objects, true, func(leaf page, key, header []byte) error {
		name, err := s.nameIn(key)
		if err == nil {
			visit(listed{name, header, leaf.offset})
		}
		return err
	})
	return InPart(err, inObjectList)
}

// A link leads from a branch to a page that begins with a key.
type link struct {
	page     uint64
	firstKey []byte
}

// claimAround claims the pages of the list of objects that bbolt may rewrite when it adds or deletes some names: the
// branches, which are few, the leaves where the names belong, and the leaves with which it may merge those.
func (s *survey) claimAround(names []Object) error {
	const reach = 2
	if s.objects.id == 0 || s.objects.root.flags() == leafFlag {
		return s.listAll(func(listed) {})
	}
	leaves, err := s.claimBranches()
	if err != nil {
		return InPart(err, inObjectList)
	}
	wanted := make([]bool, len(leaves))
	for _, name := range names {
		at, _ := slices.BinarySearchFunc(leaves, name.key(), func(l link, key []byte) int { return bytes.Compare(l.firstKey, key) })
		for i := max(0, at-1-reach); i < min(len(leaves), at+1+reach); i++ {
			wanted[i] = true
		}
	}
	d := descent{s.walk, true, s.checkNames}
	for i, leaf := range leaves {
		if !wanted[i] {
			continue
		}
		if err := d.enter(leaf.page, 1, leaf.firstKey); err != nil {
			return InPart(err, inObjectList)
		}
	}
	return nil
}

func (s *survey) checkNames(leaf page, entries []element) error {
	var last Object
	for _, e := range entries {
		key, err := s.key(leaf, e)
		if err != nil {
			return err
		}
		name, err := s.nameIn(key)
		if err != nil {
			return err
		}
		if name <= last {
			return errKeyOrder
		}
		last = name
	}
	return nil
}

// claimBranches claims the branches of the list of objects, level by level, and returns the links to its leaves.
func (s *survey) claimBranches() ([]link, error) {
	level := []link{{page: s.objects.id}}
	for range maxDepth {
		first, err := s.page(level[0].page)
		if err != nil || first.flags() == leafFlag { // all leaves lie at one depth
			return level, err
		}
		var below []link
		for _, l := range level {
			if below, err = s.appendLinks(below, l); err != nil {
				return nil, err
			}
		}
		level = below
	}
	return nil, errMalformedPage
}

// appendLinks claims a branch, and adds its links to those of the branches before it.
func (s *survey) appendLinks(links []link, to link) ([]link, error) {
	p, err := s.page(to.page)
	if err != nil {
		return nil, err
	}
	if err := s.claim(to.page, p.size); err != nil {
		return nil, err
	}
	entries, err := s.entries(p)
	if err != nil {
		return nil, err
	}
	if p.flags() != branchFlag || len(entries) == 0 {
		return nil, errMalformedPage
	}
	for i, e := range entries {
		key, err := s.key(p, e)
		if err != nil {
			return nil, err
		}
		if i == 0 && to.firstKey != nil && !bytes.Equal(key, to.firstKey) {
			return nil, errMalformedPage
		}
		if len(links) > 0 && bytes.Compare(links[len(links)-1].firstKey, key) >= 0 {
			return nil, errKeyOrder
		}
		links = append(links, link{e.child, key})
	}
	return links, nil
}
