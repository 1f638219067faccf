package edgelist

import (
	"errors"
	"io"
	"runtime"
	"sync"

	"github.com/kdelta-db/kdelta/store/edgelist/internal/table"
)

// parseText parses the rest of a text in parallel.
func (f *file) parseText(t *table.Text) error {
	read := func(c *table.Chunk) (err error) {
		*c, err = t.NextChunk(c.Data)
		return err
	}
	return parseInParallel(f, read, func(p *parser, c *table.Chunk) { p.parse(*c) })
}

// parseFlat parses the rest of a flat table in parallel.
func (f *file) parseFlat() error {
	var end error // of the table; it is held back until the rows before it have been passed on
	read := func(rows *table.Copied) error {
		if end != nil {
			return end
		}
		end = rows.Fill(f.table, f.chunkSize)
		return nil
	}
	parse := func(p *parser, rows *table.Copied) {
		for p.failure == nil {
			row, err := rows.Next()
			if err != nil {
				return
			}
			p.row(&row)
		}
	}
	return parseInParallel(f, read, parse)
}

// parseInParallel takes a file a chunk at a time, until read returns io.EOF. One goroutine reads, one more parses each
// chunk, and the caller's delivers them in order. A few jobs go round, which bounds the memory.
func parseInParallel[Chunk any](f *file, read func(*Chunk) error, parse func(*parser, *Chunk)) error {
	type job struct {
		*parser
		chunk  Chunk
		parsed chan error
	}
	jobs := min(runtime.GOMAXPROCS(0), 8) + 4 // enough for parsers to run ahead while the store takes a batch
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
			err := f.ctx.Err()
			if err == nil {
				err = read(&j.chunk)
			}
			inOrder <- j
			if err != nil {
				j.parsed <- err
				return
			}
			running.Go(func() {
				parse(j.parser, &j.chunk)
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
