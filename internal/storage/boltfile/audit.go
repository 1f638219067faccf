package boltfile

import "errors"

// An audit makes sure that each page is either in the tree, once, or listed as free. It reads the head of every page.
type audit struct {
	*survey
	all []listed
}

// beginAudit reads all that lies above the objects.
func (t *tree) beginAudit() (a audit, err error) {
	if a.survey, err = t.survey(); err != nil {
		return a, err
	}
	err = a.listAll(func(o listed) { a.all = append(a.all, o) })
	return a, err
}

// claimObjects claims the pages of some of the objects.
func (a audit) claimObjects(which func(Object) bool) error {
	for _, o := range a.all {
		if !which(o.name) {
			continue
		}
		if err := a.claimBucket(o.header); err != nil {
			return err
		}
	}
	return nil
}

// finish claims the pages of the remaining objects, and makes sure that no page is left over.
func (a audit) finish(remaining func(Object) bool) error {
	if err := a.claimObjects(remaining); err != nil {
		return err
	}
	if lost := a.pages - 2 - a.claimed; lost > 0 {
		return Damaged("nothing leads to %d of its pages", lost)
	}
	return nil
}

func (t *tree) audit() error {
	a, err := t.beginAudit()
	if err != nil {
		return err
	}
	return a.finish(func(Object) bool { return true })
}

// Audit checks the structure of the whole file and both copies of the manifest, but no other record. Some objects must
// stay meanwhile. If a writer commits meanwhile, the others are left to that writer's own checks.
func (f *File) Audit(staying Set) error {
	return f.use(func(h *handle) error {
		var a audit
		var copies error
		err := h.viewNewest(func(t *tree) (err error) {
			copies = t.checkCopies()
			a, err = t.beginAudit()
			return err
		})
		if err != nil {
			return err
		}
		if err := a.claimObjects(func(o Object) bool { return staying[o] }); err != nil {
			return err
		}
		err = a.finish(func(o Object) bool { return !staying[o] })
		if err != nil && h.isNewest(a.tree) {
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
