package edgelist

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

// A table is the rows of one file, whatever its format.
type table interface {
	// next returns the next row that is not blank, or io.EOF. Its cells last until the next call.
	next() (record, error)
}

// A namedTable is one whose format names its columns, so that it has no header row and no cell can slip
// into the wrong column.
type namedTable interface {
	table
	// names returns the columns met so far.
	names() []string
	// narrow says that from now on only these columns will be looked at.
	narrow(columns []int)
}

// A record is one row of a table.
type record struct {
	line  int
	cells [][]byte
	err   error // why the row could not be split

	// A line of text that starts with a mark such as # may be a comment. A remark is one for certain.
	mark   byte
	remark bool
	text   []byte // the whole of a marked line
}

func (r record) cell(column int) []byte { return cellAt(r.cells, column) }

// cellAt takes the cells that a row lacks for empty.
func cellAt(cells [][]byte, column int) []byte {
	if column < len(cells) {
		return cells[column]
	}
	return nil
}

// filled returns the number of cells without the empty ones at the end.
func filled[T string | []byte](cells []T) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

// clone returns a record that owns its memory, and about how many bytes that takes.
func (r record) clone() (record, int) {
	data := slices.Concat(r.cells...)
	size := len(data) + len(r.text) + 24*len(r.cells) + 100
	r.cells, r.text = slices.Clone(r.cells), bytes.Clone(r.text)
	for i, cell := range r.cells {
		r.cells[i], data = data[:len(cell):len(cell)], data[len(cell):]
	}
	return r, size
}

// The sample is what guesses rest on: this many rows, unless they take more memory than this.
const sampleRows, sampleBytes = 10_000, 32 << 20

// readSample takes the first rows of a table. Remarks among them do not count.
func readSample(t table, rows int) ([]record, error) {
	sample := make([]record, 0, min(rows, sampleRows)+100)
	for total := 0; rows > 0 && total < sampleBytes; {
		row, err := t.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		row, size := row.clone()
		sample, total = append(sample, row), total+size
		if !row.remark {
			rows--
		}
	}
	return sample, nil
}

// A replay is a table of rows in memory.
type replay []record

func (r *replay) next() (record, error) {
	if len(*r) == 0 {
		return record{}, io.EOF
	}
	row := (*r)[0]
	*r = (*r)[1:]
	return row, nil
}

// A spool is a table of rows that were read ahead of their turn, in a temporary file. Each is its size, line,
// mark and error, and then its cells; text has its length in front.
type spool struct {
	file *tempFile
	in   *bufio.Reader
	data []byte
	row  record
}

// readAhead moves rows from t to a spool, until one is enough or t ends.
func readAhead(t table, enough func(record) bool) (_ *spool, err error) {
	file, err := newTempFile()
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			file.discard()
		}
	}()
	out := bufio.NewWriter(file)
	var data []byte
	for done := false; !done; {
		row, err := t.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if row.remark {
			continue
		}
		data, done = appendRecord(data[:0], row), enough(row)
		if _, err := out.Write(append(binary.AppendUvarint(out.AvailableBuffer(), uint64(len(data))), data...)); err != nil {
			return nil, err
		}
	}
	if err := out.Flush(); err != nil {
		return nil, err
	}
	_, err = file.Seek(0, io.SeekStart)
	return &spool{file: file, in: bufio.NewReader(file)}, err
}

func appendRecord(data []byte, row record) []byte {
	var cause string
	if row.err != nil {
		cause = row.err.Error()
	}
	data = append(binary.LittleEndian.AppendUint64(data, uint64(row.line)), row.mark)
	data = append(binary.AppendUvarint(data, uint64(len(cause))), cause...)
	for _, cell := range row.cells {
		data = append(binary.AppendUvarint(data, uint64(len(cell))), cell...)
	}
	return data
}

func (s *spool) next() (record, error) {
	size, err := binary.ReadUvarint(s.in)
	if err != nil {
		return record{}, err
	}
	s.data = slices.Grow(s.data[:0], int(size))[:size]
	if _, err := io.ReadFull(s.in, s.data); err != nil {
		return record{}, err
	}
	rest := s.data[9:]
	text := func() []byte {
		length, n := binary.Uvarint(rest)
		text := rest[n:][:length]
		rest = rest[n+len(text):]
		return text
	}
	s.row = record{line: int(binary.LittleEndian.Uint64(s.data)), mark: s.data[8], cells: s.row.cells[:0]}
	if cause := text(); len(cause) > 0 {
		s.row.err = errors.New(string(cause))
	}
	for len(rest) > 0 {
		s.row.cells = append(s.row.cells, text())
	}
	return s.row, nil
}
