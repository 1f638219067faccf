package gaps

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// A finder goes through the gaps of a survey, as often as it is asked to.
type finder struct {
	Survey
	origin  index.Time  // of the first edge
	longest index.Delta // no gap is longer

	batch  []index.Edge
	tables []table       // of each worker
	passes []shard.Range // the edges that each pass reads; in pass p, worker w has share p·Workers + w

	read, expected int64 // edges, for the progress; a round that proves necessary adds to those expected
}

// newFinder reads the edges once, to learn which node numbers they use, and shares those out.
func (s Survey) newFinder(ctx context.Context) (*finder, error) {
	const edgeBytes, edgesPerWorker = 16, 1 << 17
	s.Workers = max(1, min(s.Workers, s.Span.Len()/edgesPerWorker+1, int(min(s.Memory>>20, 64))))
	first, err := s.Series.Time(s.Span.Lo)
	if err != nil {
		return nil, err
	}
	last, err := s.Series.Time(s.Span.Hi - 1)
	if err != nil {
		return nil, err
	}
	batch := min(int64(s.Workers*edgesPerWorker), max(piece, s.Memory/8/edgeBytes), int64(s.Span.Len()))
	f := &finder{Survey: s, origin: first, longest: last.Since(first), batch: make([]index.Edge, batch)}
	f.expected = 2 * int64(s.Span.Len())
	pages, err := f.findPages(ctx)
	if err != nil {
		return nil, err
	}
	f.shareOut(pages)
	return f, nil
}

// findPages returns, for each page, a range that holds all edges at its nodes. It is empty if the page is not used.
func (f *finder) findPages(ctx context.Context) ([]shard.Range, error) {
	var pages []shard.Range
	marks := make([][]bool, f.Workers)
	err := f.eachBatch(ctx, f.Span, func(batch shard.Range, edges []index.Edge) {
		f.inParallel(func(worker int) {
			part := f.partOf(len(edges), worker)
			marks[worker] = markPages(marks[worker], edges[part.Lo:part.Hi])
		})
		for _, used := range marks {
			pages = append(pages, make([]shard.Range, max(0, len(used)-len(pages)))...)
			for page := range used {
				if used[page] {
					pages[page] = hull(pages[page], batch)
				}
			}
		}
	})
	return pages, err
}

// markPages says which pages some edges use. It takes over the memory of an earlier answer.
func markPages(used []bool, edges []index.Edge) []bool {
	clear(used)
	for _, e := range edges {
		u, v := int(e.U>>pageBits), int(e.V>>pageBits)
		if missing := max(u, v) + 1 - len(used); missing > 0 {
			used = append(used, make([]bool, missing)...)
		}
		used[u], used[v] = true, true
	}
	return used
}

// hull returns the shortest range that covers two others. The first may be empty.
func hull(a, b shard.Range) shard.Range {
	if a.Len() == 0 {
		return b
	}
	return shard.Range{Lo: min(a.Lo, b.Lo), Hi: max(a.Hi, b.Hi)}
}

// shareOut chooses the tables that take less memory, and as many passes as they need.
func (f *finder) shareOut(pages []shard.Range) {
	var used []int
	for page, edges := range pages {
		if edges.Len() > 0 {
			used = append(used, page)
		}
	}
	memory := max(1, f.Memory/4*3)
	width := (bits.Len64(uint64(f.longest)+1) + 7) / 8
	pageBytes := int64(width) * pageLen
	hashedBytes := int64(min(f.Nodes, 2*f.Span.Len())) * hashedNodeBytes
	perWorker := min(memory/int64(f.Workers)/max(1, pageBytes), int64(len(used)))
	if f.longest < index.Inf && perWorker > 0 && int64(len(used))*pageBytes <= hashedBytes {
		f.sharePages(pages, used, int(perWorker), width)
		return
	}
	f.passes = slices.Repeat([]shard.Range{f.Span}, int(hashedBytes/memory)+1)
	for range f.Workers {
		f.tables = append(f.tables, &hashTable{shares: uint64(len(f.passes) * f.Workers)})
	}
}

// sharePages gives each pass a run of the used pages, and deals those out among the workers. Where nodes are numbered as
// they come, a pass so needs only a part of the edges.
func (f *finder) sharePages(pages []shard.Range, used []int, perWorker, width int) {
	var shares [][]int
	for run := range slices.Chunk(used, perWorker*f.Workers) {
		var edges shard.Range
		dealt := make([][]int, f.Workers)
		for i, page := range run {
			dealt[i%f.Workers] = append(dealt[i%f.Workers], page)
			edges = hull(edges, pages[page])
		}
		shares, f.passes = append(shares, dealt...), append(f.passes, edges)
	}
	for range f.Workers {
		f.tables = append(f.tables, &pageTable{shares: shares, origin: f.origin, width: width, places: make([]int32, len(pages))})
	}
}

// count is one round. Each worker passes its gaps to tally, with counts of its own. It returns their sums.
func (f *finder) count(ctx context.Context, buckets int, tally func(gaps []index.Delta, counts []int64)) ([]int64, error) {
	f.expected = f.read
	for _, r := range f.passes {
		f.expected += int64(r.Len())
	}
	counts := make([][]int64, f.Workers)
	for worker := range counts {
		counts[worker] = slab.Make[int64](buckets, buckets)
	}
	for pass, r := range f.passes {
		for worker, t := range f.tables {
			t.reset(pass*f.Workers + worker)
		}
		err := f.eachBatch(ctx, r, func(_ shard.Range, edges []index.Edge) {
			f.inParallel(func(worker int) {
				for some := range slices.Chunk(edges, piece) {
					tally(f.tables[worker].gaps(some), counts[worker])
				}
			})
		})
		if err != nil {
			return nil, err
		}
	}
	sums := counts[0]
	for _, more := range counts[1:] {
		for i, n := range more {
			sums[i] += n
		}
	}
	return sums, nil
}

// eachBatch passes the edges of a range to visit, in order. All workers read each batch together.
func (f *finder) eachBatch(ctx context.Context, r shard.Range, visit func(batch shard.Range, edges []index.Edge)) error {
	for lo := r.Lo; lo < r.Hi; lo += len(f.batch) {
		if err := ctx.Err(); err != nil {
			return err
		}
		edges := f.batch[:min(len(f.batch), r.Hi-lo)]
		errs := make([]error, f.Workers)
		f.inParallel(func(worker int) {
			part := f.partOf(len(edges), worker)
			errs[worker] = f.Series.Edges(lo+part.Lo, edges[part.Lo:part.Hi])
		})
		if err := cmp.Or(errs...); err != nil {
			return err
		}
		visit(shard.Range{Lo: lo, Hi: lo + len(edges)}, edges)
		f.read += int64(len(edges))
		f.report(min(f.read, f.expected-1))
	}
	return nil
}

// partOf returns a worker's part of n edges.
func (f *finder) partOf(n, worker int) shard.Range {
	return shard.Range{Lo: n * worker / f.Workers, Hi: n * (worker + 1) / f.Workers}
}

// inParallel calls do for each worker, and waits for all.
func (f *finder) inParallel(do func(worker int)) {
	var others sync.WaitGroup
	for worker := 1; worker < f.Workers; worker++ {
		others.Go(func() { do(worker) })
	}
	do(0)
	others.Wait()
}

func (f *finder) report(done int64) {
	if f.Progress != nil {
		f.Progress(done, f.expected)
	}
}

func (f *finder) finish() { f.report(f.expected) }
