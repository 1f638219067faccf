package dict

import (
	"hash/maphash"
	"slices"

	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// Check reads every record. It makes sure that the buckets lead to every name, and that the runs count their nodes right.
func (d *Dictionary) Check(pause func() error) error {
	for _, r := range d.runs {
		literals, err := r.countLiterals(d.from)
		if err != nil {
			return err
		}
		names, err := r.checkNames(d.from, pause)
		if err != nil {
			return err
		}
		if literals+names != r.Nodes {
			return boltfile.Damaged("the dictionary has another number of nodes than the manifest says")
		}
	}
	return nil
}

func (r Run) countLiterals(from boltfile.Reader) (n int, _ error) {
	stored, err := openLiterals(from, []Run{r})
	if err != nil {
		return 0, err
	}
	for _, no := range stored.pages() {
		p, err := stored.page(no)
		if err != nil {
			return 0, err
		}
		n += p.len()
	}
	return n, nil
}

var errBuckets = boltfile.Damaged("the dictionary's hashes do not match its ids")

// checkNames counts the names that are not empty, and compares their entries with those in the buckets. The two come in
// different orders, so it compares the sums of their fingerprints.
func (r Run) checkNames(from boltfile.Reader, pause func() error) (names int, err error) {
	seed := maphash.MakeSeed()
	var difference uint64
	err = r.eachName(from, pause, func(number int, name []byte) error {
		if len(name) > 0 {
			names++
			difference += maphash.Comparable(seed, newEntry(hash(name), number))
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	var bucket []entry
	in := r.hashIndex(from)
	for no := range in.buckets {
		if err := pause(); err != nil {
			return 0, err
		}
		if bucket, err = in.read(no, bucket); err != nil {
			return 0, err
		}
		misplaced := func(e entry) bool { return bucketOf(keyOf(e), in.buckets) != no }
		if !slices.IsSorted(bucket) || slices.ContainsFunc(bucket, misplaced) {
			return 0, errBuckets
		}
		for _, e := range bucket {
			difference -= maphash.Comparable(seed, e)
		}
	}
	if difference != 0 {
		return 0, errBuckets
	}
	return names, nil
}
