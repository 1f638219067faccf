// Package edgelist reads temporal edges from files.
package edgelist

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/feed"
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	Source, Target, Time                                                                         string
	Keep                                                                                         []string
	Bipartite, SkipBad, NoHeader, Header, Raw                                                    bool
	Format, Separator, Encoding, Sheet, Member, DateOrder, TimeLayout, TimeUnit, TimeRound, Zone string
	Stdin                                                                                        io.Reader
	Note                                                                                         func(string)
}

// ErrOptions marks an error in the options themselves.
var ErrOptions = errors.New("invalid option")

// Validate reports malformed values.
func (o Options) Validate() error { return nil }

// A RowError is a row that cannot be read.
type RowError struct {
	File string
	Line int
	Err  error
}

func (e *RowError) Error() string { return fmt.Sprintf("%s, line %d: %v", e.File, e.Line, e.Err) }

// Unwrap returns the cause.
func (e *RowError) Unwrap() error { return e.Err }

// A Preview shows how the first rows would be read.
type Preview struct {
	Clock   index.Clock
	Columns []string
	Rows    []Row
}

// A Row is one edge as read.
type Row struct {
	File           string
	Line           int
	Source, Target string
	Time           index.Time
	Kept           []string
}

// A Reader reads some files as one list of edges.
type Reader struct{}

// Files returns a reader of the files at paths.
func Files(paths []string, opts Options) *Reader { _, _ = paths, opts; return &Reader{} }

// Feed passes every good row to a store.
func (r *Reader) Feed(context.Context, feed.Target) (feed.Summary, error) {
	return feed.Summary{}, errors.ErrUnsupported
}

// Preview reads the first rows of each file.
func (r *Reader) Preview(context.Context, int) (Preview, error) {
	return Preview{}, errors.ErrUnsupported
}
