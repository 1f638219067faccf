// Package dict translates between node ids and node numbers, from disk and in both directions.
//
// An id that is a small plain number is a literal, its own node number, so the dictionary records only that it occurs.
// Every other id is a name, numbered in order of arrival. The dictionary is a short list of runs that never change. An
// ingest adds one, and runs are merged so that each is more than twice as large as the next.
package dict

import (
	"slices"
	"sort"
	"strconv"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/memo"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A Dictionary reads a list of runs. It is safe for concurrent use.
type Dictionary struct {
	from boltfile.Reader
	runs []Run

	names   memo.Cache[part, []string]
	buckets memo.Cache[part, []uint64]
	pages   memo.Cache[boltfile.Object, []uint32]
}

// A part is a block or bucket of a run.
type part struct {
	object boltfile.Object
	no     int
}

// Open returns the dictionary of some runs, without reading anything.
func Open(from boltfile.Reader, runs []Run) *Dictionary {
	d := &Dictionary{from: from, runs: runs}
	d.names.Size, d.buckets.Size, d.pages.Size = 1<<13, 1<<12, 64
	return d
}

// Len returns the number of nodes.
func Len(runs []Run) (n int) {
	for _, r := range runs {
		n += r.Nodes
	}
	return n
}

// ID returns the id of a node.
func (d *Dictionary) ID(node index.Node) (string, error) {
	if node < feed.FirstNamed {
		return strconv.Itoa(int(node)), nil
	}
	return d.name(int(node - feed.FirstNamed))
}

func (d *Dictionary) name(i int) (string, error) {
	at := sort.Search(len(d.runs), func(at int) bool { return d.runs[at].end() > i })
	if at == len(d.runs) {
		return "", boltfile.Damaged("an edge has a node that the dictionary lacks")
	}
	r := d.runs[at]
	no := (i - r.First) / namesPerBlock
	names, err := d.names.Get(part{r.Object, no}, func() ([]string, error) { return r.names(d.from, no) })
	if err != nil {
		return "", err
	}
	return names[(i-r.First)%namesPerBlock], nil
}

// Node returns the number of the node with an id, if there is one.
func (d *Dictionary) Node(id string) (index.Node, bool, error) {
	node, isLiteral := feed.Literal(id)
	if !isLiteral {
		return d.named([]byte(id), hash([]byte(id)))
	}
	known, err := d.literals(d.runs, pageOf(node))
	return node, known.has(node), err
}

func (d *Dictionary) named(name []byte, sum uint32) (index.Node, bool, error) {
	for _, r := range d.runs {
		if r.Names == 0 {
			continue
		}
		no := r.bucketOf(sum)
		entries, err := d.buckets.Get(part{r.Object, no}, func() ([]uint64, error) { return r.bucket(d.from, no) })
		if err != nil {
			return 0, false, err
		}
		first, _ := slices.BinarySearch(entries, uint64(sum)<<32)
		for _, e := range entries[first:] {
			if uint32(e>>32) != sum {
				break
			}
			if other, err := d.name(int(uint32(e))); err != nil || other == string(name) {
				return feed.FirstNamed + index.Node(e), err == nil, err
			}
		}
	}
	return 0, false, nil
}

// literals returns a page of the literals in some runs.
func (d *Dictionary) literals(runs []Run, no uint32) (*page, error) {
	all := new(page)
	for _, r := range runs {
		present, err := d.literalPages(r)
		if _, found := slices.BinarySearch(present, no); found {
			err = r.literals(d.from, no, all)
		}
		if err != nil {
			return all, err
		}
	}
	return all, nil
}

func (d *Dictionary) literalPages(r Run) ([]uint32, error) {
	return d.pages.Get(r.Object, func() ([]uint32, error) { return r.literalPages(d.from) })
}

// Check reads every record.
func (d *Dictionary) Check(pause func() error) error {
	for _, r := range d.runs {
		pages, err := d.literalPages(r)
		for i := 0; i < len(pages) && err == nil; i++ {
			err = r.literals(d.from, pages[i], new(page))
		}
		for no := 0; no < r.blocks() && err == nil; no++ {
			if _, err = r.names(d.from, no); err == nil {
				err = pause()
			}
		}
		for no := 0; no < r.buckets() && err == nil; no++ {
			if _, err = r.bucket(d.from, no); err == nil {
				err = pause()
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
