package store

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/kdelta-db/kdelta/internal/storage/rows"
	"github.com/kdelta-db/kdelta/internal/storage/segment"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
)

// A segmentWriter builds a draft's list of segments from rows in time order, and encodes them in parallel.
//
// It cuts a full segment off once half as many rows again are waiting, so a segment that gets late edges only grows
// or splits. The store's last segment is what remains beyond a full one, since every append rewrites it.
type segmentWriter struct {
	draft    *snapshot.Draft
	ctx      context.Context
	group    *errgroup.Group
	idle     chan *segmentJob
	segments []snapshot.Segment

	waiting  rows.Rows
	text     int64 // bytes of kept values in waiting
	mostText int64
}

// A segmentJob is the memory for encoding one segment.
type segmentJob struct {
	rows    rows.Rows
	encoder segment.Encoder
}

func newSegmentWriter(ctx context.Context, d *snapshot.Draft) *segmentWriter {
	const bytesPerEdge = 128 // in a job
	budget := d.DB.Budget()
	affordable := budget.Memory / 4 / int64(bytesPerEdge*d.Sizes.Segment)
	workers := max(1, min(int64(budget.Workers), affordable))
	w := &segmentWriter{draft: d, idle: make(chan *segmentJob, workers), mostText: min(budget.Memory/16/workers, 64<<20)}
	w.group, w.ctx = errgroup.WithContext(ctx)
	for range workers {
		w.idle <- new(segmentJob)
	}
	return w
}

// append adds the rows from lo to hi.
func (w *segmentWriter) append(from *rows.Rows, lo, hi int) error {
	w.waiting.Append(from, lo, hi)
	for _, column := range from.Kept {
		for _, value := range column[lo:hi] {
			w.text += int64(len(value))
		}
	}
	for full := w.draft.Sizes.Segment; w.waiting.Len() >= full+full/2; {
		if err := w.write(full); err != nil {
			return err
		}
	}
	if w.text > w.mostText {
		return w.write(w.waiting.Len())
	}
	return w.ctx.Err()
}

// pass adds a segment that is stored already.
func (w *segmentWriter) pass(s snapshot.Segment) error {
	err := w.write(w.waiting.Len())
	w.segments = append(w.segments, s)
	return err
}

// write makes a segment of the first n waiting rows.
func (w *segmentWriter) write(n int) error {
	if n == 0 {
		return nil
	}
	var job *segmentJob
	select {
	case <-w.ctx.Done():
		return w.ctx.Err()
	case job = <-w.idle:
	}
	// The job takes all waiting rows without a copy, and hands those beyond the first n back.
	all := w.waiting.Len()
	job.rows, w.waiting = w.waiting, job.rows
	w.waiting.Resize(0)
	w.waiting.Append(&job.rows, n, all)
	job.rows.Resize(n)
	w.text = w.text * int64(all-n) / int64(all)

	d, edges := w.draft, job.rows.Edges
	s := snapshot.Segment{Object: d.Writer.NewObject(), Len: n, Start: edges[0].T, End: edges[n-1].T, Decimals: d.Decimals}
	w.segments = append(w.segments, s)
	w.group.Go(func() error {
		defer func() { w.idle <- job }()
		return d.Writer.Put(s.Object, job.encoder.Encode(&job.rows, d.Sizes.Block)...)
	})
	return nil
}

// close writes the last rows unless there has been an error, waits, and returns the first cause of failure.
func (w *segmentWriter) close(err error) error {
	if full := w.draft.Sizes.Segment; err == nil && w.waiting.Len() > full {
		err = w.write(full)
	}
	if err == nil {
		err = w.write(w.waiting.Len())
	}
	if cause := w.group.Wait(); cause != nil {
		return cause
	}
	w.draft.Segments = w.segments
	return err
}
