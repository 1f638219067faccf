package rows

import (
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/radix"
	"github.com/kdelta-db/kdelta/internal/base/spool"
)

// A Sorter puts rows in time order, and keeps the order of those that tie. It sorts a chunk at a time into runs of
// packed blocks in a spool, and then merges the runs. Rows that come in order make one run and need no large chunk.
type Sorter struct {
	spool      *spool.Spool
	blockLen   int
	chunkBytes int64

	chunk    Rows
	bytes    int64 // that the chunk takes while it is sorted
	unsorted bool  // the chunk does not simply continue the last run
	last     index.Time
	runs     [][]block
	runEnd   index.Time
	packer   packer
}

// NewSorter returns a sorter whose chunks take about chunkBytes.
func NewSorter(s *spool.Spool, blockLen int, chunkBytes int64) *Sorter {
	return &Sorter{spool: s, blockLen: blockLen, chunkBytes: chunkBytes, last: index.MinTime}
}

// Add takes a copy of some rows.
func (s *Sorter) Add(r *Rows) error {
	const bytesPerEdge, bytesPerValue = 56, 40
	for _, e := range r.Edges {
		s.unsorted = s.unsorted || e.T < s.last
		s.last = e.T
	}
	s.bytes += bytesPerEdge * int64(r.Len())
	for _, column := range r.Kept {
		for _, value := range column {
			s.bytes += bytesPerValue + int64(len(value))
		}
	}
	s.chunk.Append(r, 0, r.Len())
	if s.bytes >= s.chunkBytes || (!s.unsorted && s.chunk.Len() >= 16*s.blockLen) {
		return s.flush()
	}
	return nil
}

// Refine multiplies every time so far. The caller makes sure that none overflows.
func (s *Sorter) Refine(factor index.Time) {
	for i := range s.chunk.Edges {
		s.chunk.Edges[i].T *= factor
	}
	for _, run := range s.runs {
		refine(run, factor)
	}
	s.runEnd *= factor
	if s.chunk.Len() > 0 || len(s.runs) > 0 {
		s.last *= factor
	}
}

func (s *Sorter) flush() error {
	if s.chunk.Len() == 0 {
		return nil
	}
	if s.unsorted {
		s.chunk.sort()
	}
	if len(s.runs) == 0 || s.chunk.Edges[0].T < s.runEnd {
		s.runs = append(s.runs, nil)
	}
	run := &s.runs[len(s.runs)-1]
	for lo := 0; lo < s.chunk.Len(); lo += s.blockLen {
		b, err := s.packer.put(s.spool, &s.chunk, lo, min(lo+s.blockLen, s.chunk.Len()))
		if err != nil {
			return err
		}
		*run = append(*run, b)
	}
	s.runEnd = s.chunk.Edges[s.chunk.Len()-1].T
	s.last, s.bytes, s.unsorted = s.runEnd, 0, false
	s.chunk.Resize(0)
	return nil
}

// sort orders the rows by the lower half of their distance from the earliest, and then by the upper half.
func (r *Rows) sort() {
	earliest := index.MaxTime
	order, spare := make([]uint64, r.Len()), make([]uint64, r.Len())
	for i, e := range r.Edges {
		earliest = min(earliest, e.T)
		order[i] = uint64(i)
	}
	var far index.Delta
	for shift := 0; shift == 0 || far>>shift != 0; shift += 32 {
		for i, item := range order {
			d := r.Edges[uint32(item)].T.Since(earliest)
			order[i] = uint64(d)>>shift<<32 | uint64(uint32(item))
			far |= d
		}
		order, spare = radix.Sort(order, spare)
	}
	r.Edges = gather(r.Edges, order)
	for c := range r.Kept {
		r.Kept[c] = gather(r.Kept[c], order)
	}
}

func gather[T any](values []T, order []uint64) []T {
	sorted := make([]T, len(values))
	for i, item := range order {
		sorted[i] = values[uint32(item)]
	}
	return sorted
}
