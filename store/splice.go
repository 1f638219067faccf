package store

import (
	"context"
	"sort"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/storage/rows"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
)

// A splice merges new rows, which come in time order, into a draft's segments. A row goes after the stored edges of
// its time, into the last segment that starts no later. That segment is rewritten, and the others stay.
type splice struct {
	was *snapshot.View
	out *segmentWriter

	next int       // the first stored segment that has been neither passed nor opened
	open rows.Rows // the stored segment being merged
	at   int       // its first row that has not been written

	oldPos, newPos int // of the next stored edge, in the store as it was and as it will be
	runs           []storedRun
	shortest       int // the fewest edges of a run that is remembered
}

// A storedRun is some stored edges with no new one between them.
type storedRun struct {
	shard.OldRange
	times index.Interval
}

func newSplice(ctx context.Context, d *snapshot.Draft, was *snapshot.View) *splice {
	return &splice{was: was, out: newSegmentWriter(ctx, d), shortest: d.Sizes.Block}
}

func (s *splice) add(piece *rows.Rows) error {
	for lo := 0; lo < piece.Len(); {
		t := piece.Edges[lo].T
		if err := s.reach(t); err != nil {
			return err
		}
		earlier := before(s.open.Edges[s.at:], func(e index.Edge) bool { return e.T > t })
		if err := s.copyStored(s.at + earlier); err != nil {
			return err
		}
		hi := piece.Len()
		if following, more := s.following(); more {
			hi = lo + before(piece.Edges[lo:], func(e index.Edge) bool { return e.T >= following })
		}
		if err := s.out.append(piece, lo, hi); err != nil {
			return err
		}
		s.newPos += hi - lo
		lo = hi
	}
	return nil
}

// before counts the edges before the first that is late, in time that follows the logarithm of that count.
func before(edges []index.Edge, late func(index.Edge) bool) int {
	n := 1
	for n < len(edges) && !late(edges[n-1]) {
		n *= 2
	}
	return sort.Search(min(n, len(edges)), func(i int) bool { return late(edges[i]) })
}

// following returns the time of the next stored edge.
func (s *splice) following() (index.Time, bool) {
	if s.at < s.open.Len() {
		return s.open.Edges[s.at].T, true
	}
	if s.next < len(s.was.Segments) {
		return s.was.Segments[s.next].Start, true
	}
	return 0, false
}

// reach opens the segment in which a time belongs.
func (s *splice) reach(t index.Time) error {
	segments, target := s.was.Segments, s.next
	if target == len(segments) || (target > 0 && segments[target].Start > t) {
		return nil
	}
	for target+1 < len(segments) && segments[target+1].Start <= t {
		target++
	}
	if err := s.passTo(target); err != nil {
		return err
	}
	s.next, s.at = target+1, 0
	return s.was.Rows(s.was.Range(target), &s.open)
}

// passTo finishes the open segment, and leaves those before target as they are.
func (s *splice) passTo(target int) error {
	err := s.copyStored(s.open.Len())
	for ; s.next < target && err == nil; s.next++ {
		seg := s.was.Segments[s.next]
		s.noteStored(seg.Len, seg.Start, seg.End)
		err = s.out.pass(seg)
	}
	return err
}

// copyStored writes the open segment's rows before hi.
func (s *splice) copyStored(hi int) error {
	lo := s.at
	if lo == hi {
		return nil
	}
	s.at = hi
	s.noteStored(hi-lo, s.open.Edges[lo].T, s.open.Edges[hi-1].T)
	return s.out.append(&s.open, lo, hi)
}

// noteStored records that the next n edges are stored ones. It forgets a run that has ended too short to save work.
func (s *splice) noteStored(n int, start, end index.Time) {
	last := len(s.runs) - 1
	continues := last >= 0 && s.runs[last].Hi == s.newPos
	if !continues {
		if last >= 0 && s.runs[last].Len() < s.shortest {
			s.runs = s.runs[:last]
		}
		old := shard.OldRange{Range: shard.Range{Lo: s.newPos}, Shift: s.newPos - s.oldPos}
		s.runs = append(s.runs, storedRun{old, index.Interval{From: start}})
	}
	s.oldPos, s.newPos = s.oldPos+n, s.newPos+n
	run := &s.runs[len(s.runs)-1]
	run.Hi, run.times.To = s.newPos, end
}

// finish puts the segments in the draft, or after an error only waits for the writing to stop.
func (s *splice) finish(err error) error {
	if err == nil {
		err = s.passTo(len(s.was.Segments))
	}
	return s.out.close(err)
}

// worthReusing returns the runs of stored edges that are so many Δ long that finding out which of their numbers
// stay is cheaper than computing them all.
func (s *splice) worthReusing(delta index.Delta) (ranges []shard.OldRange) {
	for _, run := range s.runs {
		if run.times.To.Since(run.times.From) > delta.Mul(8) {
			ranges = append(ranges, run.OldRange)
		}
	}
	return ranges
}
