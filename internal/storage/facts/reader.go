package facts

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// A Reader looks facts up. It keeps what it has read, up to some memory. It is safe for concurrent use.
type Reader struct {
	table  Table
	from   boltfile.Reader
	memory int64

	mu    sync.Mutex
	runs  []openRun
	bytes int64 // that the runs hold
}

// An openRun is a run with the parts of it that have been read.
type openRun struct {
	Run
	root   []string
	pages  map[int][]string
	blocks map[int]*openBlock
}

type openBlock struct {
	no    int
	ids   []string
	cells [][]cell // for each column of the table, nil until it is read
}

// Open returns a reader of the table, without reading anything.
func (t Table) Open(from boltfile.Reader, memory int64) *Reader {
	r := &Reader{table: t, from: from, memory: memory}
	r.forget()
	return r
}

func (r *Reader) forget() {
	r.runs, r.bytes = nil, 0
	for _, run := range r.table.Runs {
		r.runs = append(r.runs, openRun{Run: run, pages: map[int][]string{}, blocks: map[int]*openBlock{}})
	}
}

// Values returns the values of some ids in some columns, row after row. A value that was never given is empty.
// The ids may come in any order and repeat. They are looked up in order, so that each block is read only once.
func (r *Reader) Values(ids []string, columns []int) ([]string, error) {
	order := make([]int, len(ids))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return strings.Compare(ids[i], ids[j]) })

	r.mu.Lock()
	defer r.mu.Unlock()
	width := len(columns)
	values := make([]string, len(ids)*width)
	for _, i := range order {
		if r.bytes > r.memory {
			r.forget()
		}
		for at := range r.runs {
			if err := r.overwrite(&r.runs[at], ids[i], columns, values[i*width:]); err != nil {
				return nil, err
			}
		}
	}
	return values, nil
}

// overwrite sets the values that one run gives for an id.
func (r *Reader) overwrite(run *openRun, id string, columns []int, values []string) error {
	inRun := func(column int) bool { return slices.Contains(run.Columns, column) }
	if !slices.ContainsFunc(columns, inRun) {
		return nil
	}
	block, err := r.blockFor(run, id)
	if err != nil {
		return err
	}
	at, found := slices.BinarySearch(block.ids, id)
	if !found {
		return nil
	}
	for i, column := range columns {
		if !inRun(column) {
			continue
		}
		cells, err := r.cells(run, block, column)
		if err != nil {
			return err
		}
		if cells[at].given {
			values[i] = cells[at].text
		}
	}
	return nil
}

// blockFor returns the one block of a run that could hold an id.
func (r *Reader) blockFor(run *openRun, id string) (_ *openBlock, err error) {
	if run.root == nil {
		if run.root, err = r.counted(run.Run.root(r.from)); err != nil {
			return nil, err
		}
	}
	pageNo := lastNotAfter(run.root, id)
	page := run.pages[pageNo]
	if page == nil {
		if page, err = r.counted(run.page(r.from, pageNo)); err != nil {
			return nil, err
		}
		run.pages[pageNo] = page
	}
	no := pageNo*blocksPerPage + lastNotAfter(page, id)
	block := run.blocks[no]
	if block == nil {
		block = &openBlock{no: no, cells: make([][]cell, len(r.table.Columns))}
		if block.ids, err = r.counted(run.ids(r.from, no)); err != nil {
			return nil, err
		}
		run.blocks[no] = block
	}
	return block, nil
}

// lastNotAfter returns the position of the last of some sorted ids that does not come after id, or 0 if all do.
func lastNotAfter(ids []string, id string) int {
	at, found := slices.BinarySearch(ids, id)
	if found {
		return at
	}
	return max(0, at-1)
}

func (r *Reader) cells(run *openRun, block *openBlock, column int) ([]cell, error) {
	const bytesPerCell = 24
	if block.cells[column] == nil {
		cells, err := run.cells(r.from, block.no, column)
		if err != nil {
			return nil, err
		}
		for _, c := range cells {
			r.bytes += bytesPerCell + int64(len(c.text))
		}
		block.cells[column] = cells
	}
	return block.cells[column], nil
}

// counted adds the memory of some ids to that of the reader, and returns its arguments.
func (r *Reader) counted(ids []string, err error) ([]string, error) {
	const bytesPerID = 16
	if err != nil {
		return nil, err
	}
	for _, id := range ids {
		r.bytes += bytesPerID + int64(len(id))
	}
	return ids, nil
}

// Search passes each id whose value in a column matches to visit, until that returns false. An id may come more than
// once. It reads all of the column, but only the ids of the blocks that have a match.
func (r *Reader) Search(ctx context.Context, column int, matches func(value string) bool, visit func(id, value string) bool) error {
	for _, run := range slices.Backward(r.table.Runs) {
		if !slices.Contains(run.Columns, column) {
			continue
		}
		for block := range run.blocks() {
			ids, err := r.matchesIn(run, block, column, matches)
			if err != nil {
				return err
			}
			values, err := r.Values(ids, []int{column}) // a later run may have replaced them
			if err != nil {
				return err
			}
			for i, value := range values {
				if matches(value) && !visit(ids[i], value) {
					return nil
				}
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// matchesIn returns the ids to which one block gives a value that matches.
func (r *Reader) matchesIn(run Run, block, column int, matches func(value string) bool) ([]string, error) {
	cells, err := run.cells(r.from, block, column)
	if err != nil {
		return nil, err
	}
	isMatch := func(c cell) bool { return c.given && matches(c.text) }
	if !slices.ContainsFunc(cells, isMatch) {
		return nil, nil
	}
	ids, err := run.ids(r.from, block)
	if err != nil {
		return nil, err
	}
	var found []string
	for i, c := range cells {
		if isMatch(c) {
			found = append(found, ids[i])
		}
	}
	return found, nil
}
