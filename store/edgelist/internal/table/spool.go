package table

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/kdelta-db/kdelta/store/edgelist/internal/container"
)

// A Spool is a table of rows that were read ahead of their turn, in a temporary file. Each is its size, line,
// mark and error, and then its cells; text has its length in front.
type Spool struct {
	file *container.TempFile
	in   *bufio.Reader
	data []byte
	row  Row
}

// ReadAhead moves rows from t to a spool, until one is enough or t ends.
func ReadAhead(t Table, enough func(Row) bool) (*Spool, error) {
	file, err := container.NewTempFile()
	if err != nil {
		return nil, err
	}
	err = writeRows(bufio.NewWriter(file), t, enough)
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		file.Discard()
		return nil, err
	}
	return &Spool{file: file, in: bufio.NewReader(file)}, nil
}

// Discard removes the spool's file.
func (s *Spool) Discard() { s.file.Discard() }

func writeRows(out *bufio.Writer, t Table, enough func(Row) bool) error {
	var data, sized []byte
	for {
		row, err := t.Next()
		if errors.Is(err, io.EOF) {
			return out.Flush()
		} else if err != nil {
			return err
		}
		if row.Remark {
			continue
		}
		data = appendRow(data[:0], row)
		sized = appendSized(sized[:0], data)
		if _, err := out.Write(sized); err != nil {
			return err
		}
		if enough(row) {
			return out.Flush()
		}
	}
}

func appendRow(data []byte, row Row) []byte {
	var cause string
	if row.Err != nil {
		cause = row.Err.Error()
	}
	data = binary.LittleEndian.AppendUint64(data, uint64(row.Line))
	data = append(data, row.Mark)
	data = appendSized(data, []byte(cause))
	for _, cell := range row.Cells {
		data = appendSized(data, cell)
	}
	return data
}

func appendSized(data, text []byte) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}

func cutSized(data []byte) (text, rest []byte) {
	length, n := binary.Uvarint(data)
	return data[n:][:length], data[n:][length:]
}

// Next implements [Table].
func (s *Spool) Next() (Row, error) {
	size, err := binary.ReadUvarint(s.in)
	if err != nil {
		return Row{}, err
	}
	s.data = slices.Grow(s.data[:0], int(size))[:size]
	if _, err := io.ReadFull(s.in, s.data); err != nil {
		return Row{}, err
	}
	s.row = Row{Line: int(binary.LittleEndian.Uint64(s.data)), Mark: s.data[8], Cells: s.row.Cells[:0]}
	cause, rest := cutSized(s.data[9:])
	if len(cause) > 0 {
		s.row.Err = errors.New(string(cause))
	}
	for len(rest) > 0 {
		var cell []byte
		cell, rest = cutSized(rest)
		s.row.Cells = append(s.row.Cells, cell)
	}
	return s.row, nil
}
