package edgelist

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
)

// chunkSize is how much text is read, and parsed by one worker, at a time.
const chunkSize = 512 << 10

// A window is the part of a stream that has been read and not yet used.
type window struct {
	ctx    context.Context
	from   io.Reader
	step   int // how much to read at a time
	buffer []byte
	data   []byte // the unused end of buffer
	line   int    // of data[0]
	final  bool   // nothing follows data
}

// fill reads more, which moves data. It fails if data, in which the caller found no whole line, is too long.
func (w *window) fill() error {
	if len(w.data) > maxLine {
		return &RowError{Line: w.line, Err: errLongLine}
	}
	want := len(w.data) + max(w.step, min(len(w.data), maxLine+1-len(w.data)))
	w.buffer = append(slices.Grow(w.buffer[:0], want), w.data...)
	for len(w.buffer) < want && !w.final {
		if err := w.ctx.Err(); err != nil {
			return err
		}
		n, err := w.from.Read(w.buffer[len(w.buffer):want])
		w.buffer, w.final = w.buffer[:len(w.buffer)+n], errors.Is(err, io.EOF)
		if err != nil && !w.final {
			return err
		}
	}
	w.data = w.buffer
	return nil
}

func (w *window) advance(size, lines int) { w.data, w.line = w.data[size:], w.line+lines }

// A textTable reads delimited text, by the row or by the chunk.
type textTable struct {
	*window
	*splitter
}

func (t *textTable) next() (record, error) {
	for len(t.data) > 0 || !t.final {
		row, size, lines := t.split(t.data, t.final)
		if size == 0 {
			if err := t.fill(); err != nil {
				return record{}, err
			}
			continue
		}
		row.line = t.line
		if t.advance(size, lines); row.cells != nil || row.err != nil {
			return row, nil
		}
	}
	return record{}, io.EOF
}

// A chunk is some whole records of text.
type chunk struct {
	data []byte
	line int
}

// nextChunk returns the next chunk, or io.EOF. The chunk owns its memory, and the table takes spare in exchange.
func (t *textTable) nextChunk(spare []byte) (chunk, error) {
	size := t.wholeRecords()
	for size == 0 {
		if t.final {
			return chunk{}, io.EOF
		}
		if err := t.fill(); err != nil {
			return chunk{}, err
		}
		size = t.wholeRecords()
	}
	c := chunk{t.data[:size], t.line}
	spare = append(spare[:0], t.data[size:]...)
	t.buffer, t.data, t.line = spare, spare, t.line+countLines(c.data)
	return c, nil
}

// wholeRecords returns the size of the whole records at the front of the window. Only lines with a quote
// need splitting for that.
func (t *textTable) wholeRecords() int {
	if t.final {
		return len(t.data)
	}
	for at := 0; ; {
		quote := bytes.IndexByte(t.data[at:], '"')
		if quote < 0 {
			// A carriage return at the very end may be half of a line end.
			return at + bytes.LastIndexAny(bytes.TrimSuffix(t.data[at:], []byte("\r")), "\r\n") + 1
		}
		at += bytes.LastIndexAny(t.data[at:at+quote], "\r\n") + 1
		_, size, _ := t.split(t.data[at:], false)
		if size == 0 {
			return at
		}
		at += size
	}
}
