package edgelist

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	shownBadRows = 5       // by --skip-bad
	batchRows    = 1 << 13 // where rows are parsed one by one
	batchBytes   = 8 << 20
)

// A file is the reading of one input, from its bytes to the store.
type file struct {
	*ingest
	ctx       context.Context
	cancel    context.CancelFunc
	name      string
	member    string
	size      int64
	bytesRead atomic.Int64
	closers   []func()

	table  table
	layout layout
	census *census // nil unless the unit is guessed from the times
	warned [warningKinds]bool
	rows   int // passed on so far
}

// A storeError comes from the store, so that the file is not to be named in it.
type storeError struct{ error }

func (in *ingest) readFile(ctx context.Context, path string, size int64) error {
	f := &file{ingest: in, name: displayName(path), size: size}
	f.layout.times = in.times
	f.ctx, f.cancel = context.WithCancel(ctx)
	defer func() {
		f.cancel()
		for _, closer := range slices.Backward(f.closers) {
			closer()
		}
	}()
	err := f.read(path)
	var bad *RowError
	var fromStore storeError
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.As(err, &fromStore):
		return fromStore.error
	case errors.As(err, &bad):
		bad.File = f.name
		return bad
	case err != nil:
		return fmt.Errorf("%s: %w", f.name, err)
	}
	if size == 0 {
		size = f.bytesRead.Load()
	}
	in.done += size
	f.report(0)
	return nil
}

func (f *file) onClose(closer func()) { f.closers = append(f.closers, closer) }

func (f *file) note(format string, args ...any) {
	if f.Note != nil {
		f.Note(f.name + ": " + fmt.Sprintf(format, args...))
	}
}

func (f *file) rowError(line int, err error) error { return &RowError{f.name, line, err} }

// report gives the progress, with so many bytes of this file not yet counted as done.
func (f *file) report(bytes int64) {
	if f.size > 0 {
		bytes = min(bytes, f.size) // an archive's index is read twice
	}
	if f.progress != nil {
		f.progress(f.done+bytes, f.total)
	}
}

func (f *file) read(path string) (err error) {
	if f.table, err = f.open(path); err != nil {
		return err
	}
	sample, err := readSample(f.table, f.sampleRows+f.previewRows)
	if err != nil {
		return err
	}
	body, rows, err := f.findLayout(sample)
	if err != nil {
		return err
	}
	if len(body) == 0 {
		f.note("it holds no rows")
		return nil
	}
	ahead, err := f.settleTimes(rows)
	if err != nil {
		return err
	}
	if ahead != nil {
		defer ahead.file.discard()
	}
	if !f.hasUnit && !f.layout.times.hasDates() {
		f.census = &census{before: f.clock}
	}
	if err := f.parseAll(body, ahead); err != nil || f.rows == 0 {
		return err
	}
	if f.census != nil {
		if err := f.closeCensus(); err != nil {
			return err
		}
	}
	if !f.clock.settled && !f.preview && f.rows > 2 && f.clock.span.From == f.clock.span.To {
		f.note("warning: every row has the same time; --time chooses another column")
	}
	f.clock.settled = true
	return nil
}

// parseAll parses the sample, then the rows read ahead, if any, then the rest.
func (f *file) parseAll(sample replay, ahead *spool) error {
	if err := f.parseRows(&sample); err != nil || f.preview {
		return err
	}
	if ahead != nil {
		if err := f.parseRows(ahead); err != nil {
			return err
		}
	}
	if text, ok := f.table.(*textTable); ok {
		return f.parseChunks(text)
	}
	return f.parseRows(f.table)
}

func (f *file) newParser() *parser {
	return newParser(&f.layout, f.keptNames, f.SkipBad || f.preview, !f.noFastPath)
}

// parseRows parses a table row by row.
func (f *file) parseRows(t table) error {
	p := f.newParser()
	for rows, size := 1, 0; ; rows++ {
		row, err := t.next()
		if errors.Is(err, io.EOF) {
			return f.deliver(&p.part)
		} else if err != nil {
			return err
		}
		for _, cell := range row.cells {
			size += len(cell)
		}
		if p.row(&row); p.failure != nil || rows%batchRows == 0 || size > batchBytes {
			if err := f.deliver(&p.part); err != nil {
				return err
			}
			size = 0
		}
	}
}

// parseChunks parses the rest of a text in parallel. One goroutine reads, one more parses each chunk, and the
// caller's delivers them in order. A few jobs go round, which bounds the memory.
func (f *file) parseChunks(t *textTable) error {
	type job struct {
		*parser
		chunk
		parsed chan error
	}
	jobs := min(runtime.GOMAXPROCS(0), 8) + 2
	idle, inOrder := make(chan *job, jobs), make(chan *job, jobs)
	for range jobs {
		idle <- &job{parser: f.newParser(), parsed: make(chan error, 1)}
	}
	var running sync.WaitGroup
	defer running.Wait()
	defer close(idle)
	defer f.cancel()
	running.Go(func() {
		for j := range idle {
			var err error
			if err = f.ctx.Err(); err == nil {
				j.chunk, err = t.nextChunk(j.data)
			}
			if inOrder <- j; err != nil {
				j.parsed <- err
				return
			}
			running.Go(func() {
				j.parse(j.chunk)
				j.parsed <- nil
			})
		}
	})
	for {
		j := <-inOrder
		if err := <-j.parsed; errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := f.deliver(&j.part); err != nil {
			return err
		}
		idle <- j
	}
}

// deliver checks a part against all before it, passes it on, and empties it.
func (f *file) deliver(p *part) error {
	defer p.reset()
	if err := f.ctx.Err(); err != nil {
		return err
	}
	for kind, seen := range p.warnings {
		if seen.line != 0 && !f.warned[kind] {
			f.warned[kind] = true
			f.note("line %d: "+warningTexts[kind], seen.line, show(seen.text))
		}
	}
	if err := f.checkTimes(p); err != nil {
		return err
	}
	if err := f.countBadRows(p); err != nil {
		return err
	}
	if rows := len(p.lines); rows > 0 {
		if err := f.add(f, p); err != nil {
			return storeError{err}
		}
		f.rows += rows
	}
	f.report(f.bytesRead.Load())
	return nil
}

func (f *file) checkTimes(p *part) error {
	if len(p.lines) == 0 {
		return nil
	}
	p.measure()
	if f.census != nil {
		if line, err := f.census.take(p); err != nil {
			return f.rowError(line, err)
		}
	}
	if line, err := f.clock.extend(p); err != nil {
		return f.rowError(line, err)
	}
	return nil
}

// countBadRows reports the rows that were skipped, and fails if one may not be.
func (f *file) countBadRows(p *part) error {
	for i, bad := range p.skipped {
		switch rowsAbove, _ := slices.BinarySearch(p.lines, bad.Line); {
		case !f.SkipBad && f.rows+rowsAbove < f.previewRows:
			return errBadRow(bad)
		case !f.SkipBad && f.badRows == 0 && i == 0:
			f.note("line %d would stop the ingest without --skip-bad: %v", bad.Line, bad.Err)
		case f.SkipBad && f.badRows+int64(i) < shownBadRows:
			f.note("skipped line %d: %v", bad.Line, bad.Err)
		}
	}
	f.badRows += p.badRows
	switch {
	case p.failure == nil:
		return nil
	case isRefusal(p.failure.Err):
		return p.failure
	}
	return errBadRow(p.failure)
}

func errBadRow(bad *RowError) error {
	return &RowError{Line: bad.Line, Err: fmt.Errorf("%w; --skip-bad skips such rows", bad.Err)}
}
