package dict

import (
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// literals reads the literals of some runs, a page at a time.
type literals struct {
	from  boltfile.Reader
	runs  []Run
	lists [][]uint32 // the numbers of each run's pages
}

func openLiterals(from boltfile.Reader, runs []Run) (*literals, error) {
	l := &literals{from: from, runs: runs}
	for _, r := range runs {
		err := decode(from, r.Object, key(pagesTag, 0), func(d *codec.Decoder) {
			l.lists = append(l.lists, codec.UnpackSorted[uint32](d))
		})
		if err != nil {
			return nil, err
		}
	}
	return l, nil
}

// pages returns the numbers of the pages that any run has, in order.
func (l *literals) pages() []uint32 {
	all := slices.Concat(l.lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

// page returns the literals that all runs together have on a page.
func (l *literals) page(no uint32) (*page, error) {
	all := new(page)
	for i, r := range l.runs {
		if _, found := slices.BinarySearch(l.lists[i], no); !found {
			continue
		}
		err := decode(l.from, r.Object, key(literalsTag, int(no)), func(d *codec.Decoder) {
			for _, offset := range codec.UnpackSorted[index.Node](d) {
				all.add(offset)
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}
