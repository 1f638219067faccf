package dict

import (
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// mergeSmall merges the last runs, so that each run is more than twice as large as all after it. A name is then
// rewritten only a logarithmic number of times, however small the ingests are.
func mergeSmall(ctx context.Context, to *boltfile.Writer, runs []Run) ([]Run, error) {
	last := len(runs) - 1
	first := last
	for first > 0 && runs[first-1].Nodes <= 2*Len(runs[first:]) {
		first--
	}
	if first == last {
		return runs, nil
	}
	run, err := merge(ctx, to, runs[first:], nil)
	return append(runs[:first], run), err
}

// Retain returns a dictionary of only some of its nodes. They keep their numbers, and the others' ids are erased.
func Retain(ctx context.Context, to *boltfile.Writer, runs []Run, nodes *Set) ([]Run, error) {
	if nodes.Len() == 0 {
		return nil, nil
	}
	run, err := merge(ctx, to, runs, nodes)
	return []Run{run}, err
}

// Upgrade returns the same dictionary without a run of format 1. It holds one block and one bucket of each run at a time.
func Upgrade(ctx context.Context, to *boltfile.Writer, runs []Run) ([]Run, error) {
	if !slices.ContainsFunc(runs, func(r Run) bool { return !r.Packed }) {
		return runs, nil
	}
	run, err := merge(ctx, to, runs, nil)
	return []Run{run}, err
}

// merge writes consecutive runs as one. If only is not nil, the nodes outside it are left out.
func merge(ctx context.Context, to *boltfile.Writer, runs []Run, only *Set) (Run, error) {
	w := newRunWriter(ctx, to, runs[0].First)
	for _, r := range runs {
		err := r.eachName(to, ctx.Err, func(number int, name []byte) error {
			if only != nil && !only.has(nodeOf(number)) {
				name = nil
			}
			return w.addName(name)
		})
		if err != nil {
			return Run{}, err
		}
	}
	if err := mergeLiterals(w, runs, only); err != nil {
		return Run{}, err
	}
	return w.close(indexesOf(to, runs), only)
}

func mergeLiterals(w *runWriter, runs []Run, only *Set) error {
	stored, err := openLiterals(w.to, runs)
	if err != nil {
		return err
	}
	for _, no := range stored.pages() {
		var p *page
		if only == nil {
			p, err = stored.page(no)
		} else {
			p = only.page(no)
		}
		if err == nil && p != nil {
			err = w.addLiterals(no, p)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
