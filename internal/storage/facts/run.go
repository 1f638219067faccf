package facts

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// A Run is one object of the table. Its rows are sorted by id and cut into blocks, and a block has one record for its
// ids and one for each column. An index of two levels finds a block: a page lists the first id of some blocks, and the
// root lists the first id of each page. docs/format.md describes the bytes.
type Run struct {
	Object boltfile.Object `msgpack:"object"`
	Rows   int             `msgpack:"rows"`
	// Columns holds the positions in [Table.Columns] of the columns that the run has.
	Columns []int `msgpack:"columns"`
}

const (
	rowsPerBlock  = 128
	blocksPerPage = 256
	maxRows       = rowsPerBlock * (math.MaxUint32 - 1)
)

// A key is the number of a block and then a slot, so that a run is written in the order of its keys. A page follows its
// last block, and the root follows everything.
const (
	idsSlot         = 0
	firstColumnSlot = 1
	indexSlot       = math.MaxUint32
	rootBlock       = math.MaxUint32
)

func key(block, slot uint32) []byte {
	return binary.BigEndian.AppendUint64(nil, uint64(block)<<32|uint64(slot))
}

func (r Run) blocks() int { return (r.Rows + rowsPerBlock - 1) / rowsPerBlock }
func (r Run) pages() int  { return (r.blocks() + blocksPerPage - 1) / blocksPerPage }

func (r Run) rowsIn(block int) int { return min(rowsPerBlock, r.Rows-block*rowsPerBlock) }

// decode is [boltfile.Decode] with errors that name the facts.
func (r Run) decode(from boltfile.Reader, key []byte, read func(*codec.Decoder)) error {
	return boltfile.InPart(boltfile.Decode(from, r.Object, key, read), "the facts about nodes")
}

// sortedIDs reads a record that must hold n ids in order.
func (r Run) sortedIDs(from boltfile.Reader, key []byte, n int) (ids []string, err error) {
	err = r.decode(from, key, func(d *codec.Decoder) {
		ids = codec.UnpackTexts(d)
		d.Require(len(ids) == n)
	})
	return ids, err
}

func (r Run) root(from boltfile.Reader) ([]string, error) {
	return r.sortedIDs(from, key(rootBlock, indexSlot), r.pages())
}

func (r Run) page(from boltfile.Reader, no int) ([]string, error) {
	first := no * blocksPerPage
	end := min(first+blocksPerPage, r.blocks())
	return r.sortedIDs(from, key(uint32(end-1), indexSlot), end-first)
}

func (r Run) ids(from boltfile.Reader, block int) ([]string, error) {
	return r.sortedIDs(from, key(uint32(block), idsSlot), r.rowsIn(block))
}

// cells reads a block of one of the run's columns.
func (r Run) cells(from boltfile.Reader, block, column int) (cells []cell, err error) {
	err = r.decode(from, key(uint32(block), firstColumnSlot+uint32(column)), func(d *codec.Decoder) {
		cells = unpackCells(d, r.rowsIn(block))
	})
	return cells, err
}

// rows reads a whole block, as rows of some width.
func (r Run) rows(from boltfile.Reader, block, width int) ([]row, error) {
	ids, err := r.ids(from, block)
	if err != nil {
		return nil, err
	}
	rows := emptyRows(ids, width)
	for _, column := range r.Columns {
		cells, err := r.cells(from, block, column)
		if err != nil {
			return nil, err
		}
		setColumn(rows, column, cells)
	}
	return rows, nil
}

func (r Run) check(from boltfile.Reader, pause func() error) error {
	root, err := r.root(from)
	if err != nil {
		return err
	}
	var (
		page []string
		last string
	)
	for block := range r.blocks() {
		if block%blocksPerPage == 0 {
			if page, err = r.page(from, block/blocksPerPage); err != nil {
				return err
			}
		}
		ids, err := r.ids(from, block)
		if err != nil {
			return err
		}
		indexed := page[0] == root[block/blocksPerPage] && ids[0] == page[block%blocksPerPage]
		if !indexed || ids[0] <= last || !slices.IsSorted(ids) {
			return boltfile.Damaged("the facts about nodes are out of order")
		}
		last = ids[len(ids)-1]
		for _, column := range r.Columns {
			if _, err := r.cells(from, block, column); err != nil {
				return err
			}
		}
		if err := pause(); err != nil {
			return err
		}
	}
	return nil
}

func emptyRows(ids []string, width int) []row {
	rows, cells := make([]row, len(ids)), make([]cell, len(ids)*width)
	for i, id := range ids {
		rows[i] = row{id, cells[i*width : (i+1)*width]}
	}
	return rows
}

func setColumn(rows []row, column int, cells []cell) {
	for i := range rows {
		rows[i].cells[column] = cells[i]
	}
}

func packIDs(dst []byte, rows []row) []byte {
	ids := make([]string, len(rows))
	for i, r := range rows {
		ids[i] = r.id
	}
	return codec.PackTexts(dst, ids)
}

// packCells appends one column of some rows: the values, and then 1 for each that is given and 0 for each that lacks.
func packCells(dst []byte, rows []row, column int) []byte {
	texts, given := make([]string, len(rows)), make([]uint32, len(rows))
	for i, r := range rows {
		if c := r.cells[column]; c.given {
			texts[i], given[i] = c.text, 1
		}
	}
	return codec.Pack(codec.PackLabels(dst, texts), given)
}

func unpackCells(d *codec.Decoder, n int) []cell {
	texts, given := make([]string, n), make([]uint32, n)
	codec.UnpackLabels(d, texts)
	codec.Unpack(d, given)
	cells := make([]cell, n)
	for i := range cells {
		cells[i] = cell{texts[i], given[i] != 0}
	}
	return cells
}

// A runWriter writes rows, which must come in order of id, as a new run.
type runWriter struct {
	to  *boltfile.Writer
	run Run // as far as it is written

	block      []row
	page, root []string
}

func (w *runWriter) add(r row) error {
	w.block = append(w.block, r)
	if len(w.block) < rowsPerBlock {
		return nil
	}
	if err := w.writeBlock(); err != nil || len(w.page) < blocksPerPage {
		return err
	}
	return w.writePage()
}

func (w *runWriter) put(block, slot uint32, value []byte) error {
	return w.to.Put(w.run.Object, boltfile.Record{Key: key(block, slot), Value: value})
}

func (w *runWriter) writeBlock() error {
	no := uint32(w.run.blocks())
	if err := w.put(no, idsSlot, packIDs(nil, w.block)); err != nil {
		return err
	}
	for _, column := range w.run.Columns {
		if err := w.put(no, firstColumnSlot+uint32(column), packCells(nil, w.block, column)); err != nil {
			return err
		}
	}
	w.page = append(w.page, strings.Clone(w.block[0].id)) // lets go of its block
	w.run.Rows += len(w.block)
	w.block = w.block[:0]
	return nil
}

func (w *runWriter) writePage() error {
	packed := codec.PackTexts(nil, w.page)
	w.root = append(w.root, w.page[0])
	w.page = w.page[:0]
	return w.put(uint32(w.run.blocks()-1), indexSlot, packed)
}

func (w *runWriter) finish() error {
	if len(w.block) > 0 {
		if err := w.writeBlock(); err != nil {
			return err
		}
	}
	if len(w.page) > 0 {
		if err := w.writePage(); err != nil {
			return err
		}
	}
	if w.run.Rows == 0 {
		return nil
	}
	return w.put(rootBlock, indexSlot, codec.PackTexts(nil, w.root))
}
