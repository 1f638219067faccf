package edgelist

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A Reader reads some files as one list of edges. Each call opens them anew, but standard input can be read
// only once.
type Reader struct {
	paths []string
	opts  Options

	// Tests vary these to cross every boundary.
	sampleRows, chunkSize int
	noFastPath            bool
}

var _ feed.Source = (*Reader)(nil)

// Files returns a reader of the files at paths, where "-" is [Options.Stdin]. It opens nothing yet.
func Files(paths []string, opts Options) *Reader {
	opts.Keep = slices.Clone(opts.Keep)
	return &Reader{paths: slices.Clone(paths), opts: opts, sampleRows: sampleRows, chunkSize: chunkSize}
}

// Feed passes every good row to a store, in input order. It is the store's to call. After an error, the
// store must drop the rows that it has been given.
func (r *Reader) Feed(ctx context.Context, to feed.Target) (feed.Summary, error) {
	in, err := r.begin(to)
	if err != nil {
		return feed.Summary{}, err
	}
	good := 0
	in.add = func(_ *file, p *part) error {
		good += len(p.batch.Edges)
		return to.Add(&p.batch)
	}
	if err := in.readAll(ctx); err != nil {
		return feed.Summary{}, err
	}
	if to.Empty && good == 0 && in.badRows > 0 {
		return feed.Summary{}, errors.New("every row is bad, so the columns are probably not the right ones (see --source, --target and --time)")
	}
	return feed.Summary{Unit: in.clock.unit, Dates: in.clock.dates, Bipartite: in.bipartite, BadRows: in.badRows}, nil
}

// A Preview shows how the first rows of some files would be read.
type Preview struct {
	Clock   index.Clock // of the rows' times
	Columns []string    // the names of the kept columns
	Rows    []Row
}

// A Row is one edge as it would be stored, and where it comes from.
type Row struct {
	File           string
	Line           int
	Source, Target string
	Time           index.Time
	Kept           []string
}

// PreviewOptions say how much to preview, and for which store.
type PreviewOptions struct {
	// Rows is the most to read of each file.
	Rows int
	// Append says that the store holds edges already. The other fields are then those of its store.Info.
	Append    bool
	Clock     index.Clock
	Span      index.Interval
	Bipartite bool
}

// Preview reads the first rows of each file as an ingest would, with the same notes. It looks only at the start of
// each file, so a later row may still be refused or change the clock.
func (r *Reader) Preview(ctx context.Context, o PreviewOptions) (Preview, error) {
	in, err := r.begin(feed.Target{Empty: !o.Append, Clock: o.Clock, Span: o.Span, Bipartite: o.Bipartite})
	if err != nil {
		return Preview{}, err
	}
	var preview Preview
	var decimals []int // of each row's time
	in.preview, in.previewRows = true, max(0, min(o.Rows, math.MaxInt32-r.sampleRows))
	in.add = func(f *file, p *part) error {
		for i, e := range p.batch.Edges[:min(len(p.batch.Edges), max(0, in.previewRows-f.rows))] {
			row := Row{File: f.name, Line: p.lines[i], Source: p.id(e.U), Target: p.id(e.V), Time: e.T}
			for _, column := range p.batch.Kept {
				row.Kept = append(row.Kept, column[i])
			}
			preview.Rows, decimals = append(preview.Rows, row), append(decimals, p.batch.Decimals)
		}
		return nil
	}
	if err := in.readAll(ctx); err != nil {
		return Preview{}, err
	}
	for i := range preview.Rows {
		preview.Rows[i].Time, _ = refine(preview.Rows[i].Time, in.clock.decimals-decimals[i]) // the clock saw that it fits
	}
	preview.Clock = index.Clock{Unit: in.clock.unit, Decimals: in.clock.decimals, Dates: in.clock.dates}
	preview.Columns = in.keptNames
	return preview, nil
}

// An ingest is one pass over a reader's files, with what carries over from each to the next.
type ingest struct {
	*Reader
	*settings
	add         func(*file, *part) error
	progress    func(done, total int64)
	preview     bool
	previewRows int

	clock     clock
	bipartite bool
	keptNames []string
	badRows   int64
	sawTable  bool // some file had rows, or at least columns

	sizes       []int64 // of each file; 0 for a pipe
	done, total int64   // bytes in the finished files, and in all if that is known
}

func (r *Reader) begin(to feed.Target) (*ingest, error) {
	s, err := r.opts.parse()
	if err != nil {
		return nil, err
	}
	if len(r.paths) == 0 {
		return nil, invalid.Errorf("there is no file to read")
	}
	if count(r.paths, func(path string) bool { return path == "-" }) > 1 {
		return nil, invalid.Errorf("standard input (-) can be read only once")
	}
	in := &ingest{Reader: r, settings: s, progress: to.Progress, clock: clock{span: noSpan}, bipartite: s.Bipartite}
	if !to.Empty {
		if s.Bipartite && !to.Bipartite {
			return nil, errors.New("--bipartite needs a new store: this one holds a network that is not bipartite")
		}
		in.bipartite = to.Bipartite
		in.clock = clock{settled: true, unit: to.Clock.Unit, dates: to.Clock.Dates, span: to.Span, decimals: to.Clock.Decimals}
	}
	return in, in.measure()
}

// measure finds the files' sizes, and so a missing file before any time is spent on the others.
func (in *ingest) measure() error {
	known := true
	in.sizes = make([]int64, len(in.paths))
	for i, path := range in.paths {
		if path == "-" {
			known = false
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return fmt.Errorf("%s: %w", displayName(path), withoutPath(err))
		}
		if info.Mode().IsRegular() {
			in.sizes[i] = info.Size()
			in.total += info.Size()
		} else {
			known = false
		}
	}
	if !known {
		in.total = 0
	}
	return nil
}

func (in *ingest) readAll(ctx context.Context) error {
	for i, path := range in.paths {
		if err := in.readFile(ctx, path, in.sizes[i]); err != nil {
			return err
		}
	}
	if !in.sawTable {
		return fmt.Errorf("%s: it holds no rows", displayName(in.paths[0]))
	}
	if in.badRows > shownBadRows && in.Note != nil {
		in.Note(fmt.Sprintf("skipped %d bad rows in all", in.badRows))
	}
	if in.hasUnit && in.clock.unit == index.Step {
		in.clock.unit = in.unit
	}
	return nil
}

// displayName returns a path as messages give it.
func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	for _, r := range path {
		if r < ' ' || r == 0x7f {
			return strconv.Quote(path)
		}
	}
	return path
}

// withoutPath returns the cause of an error about a file that the message names anyway.
func withoutPath(err error) error {
	if pathErr := new(os.PathError); errors.As(err, &pathErr) {
		return pathErr.Err
	}
	return err
}
