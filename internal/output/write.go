package output

import (
	"errors"
	"io"
)

// A Format is a way to write a table.
type Format string

// The formats.
const (
	Aligned Format = "table"
	CSV     Format = "csv"
	TSV     Format = "tsv"
	JSON    Format = "json"
	JSONL   Format = "jsonl"
	Parquet Format = "parquet"
	GEXF    Format = "gexf"
	GraphML Format = "graphml"
)

// ErrNotGraph is returned when a table that does not hold edges is asked for as GEXF or GraphML.
var ErrNotGraph = errors.New("only edges can be written as a graph")

// ParseFormat returns the format with the given name.
func ParseFormat(name string) (Format, error) { return Format(name), nil }

// FormatOf returns the format that a file name's extension stands for.
func FormatOf(string) (Format, bool) { return "", false }

// Options says how to write a table.
type Options struct {
	Format Format
	Raw    bool
	Width  int
	Note   func(string)
}

// Write writes t to w.
func Write(io.Writer, Table, Options) error { return errors.ErrUnsupported }

// ToFile gives the file at path the contents that write produces.
func ToFile(string, []string, func(io.Writer) error) error { return errors.ErrUnsupported }

// IsClosedPipe reports whether err says that the reader of the output has gone.
func IsClosedPipe(error) bool { return false }
