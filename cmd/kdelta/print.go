package main

import (
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/store"
)

var (
	formatFlag = param.Param{
		Name: "format", Value: "FORMAT", Choices: []string{"table", "csv", "tsv", "json", "jsonl", "ndjson", "parquet", "gexf", "graphml"},
		Usage: "table, csv, tsv, json, jsonl or parquet; for edges also gexf or graphml (default: a table on a terminal, else csv)",
	}
	outputFlag = param.Param{Name: "output", Short: "o", Value: "FILE", Usage: "write to a file, in the format of its extension"}
	rawFlag    = param.Param{Name: "raw", Usage: "leave CSV and TSV cells as they are, even if a spreadsheet would run them"}
	typedFlag  = param.Param{Name: "typed", Usage: "in Parquet, write lists as lists, times as timestamps and Δ as a whole duration"}

	// tableFlags are those of every command that opens a store and gives a table.
	tableFlags = append([]param.Param{formatFlag, outputFlag, rawFlag, typedFlag}, storeFlags...)
)

// A printer writes a command's one table.
type printer func(output.Table) error

// toOutput gives write the file of -o, whole or not at all, or else standard output.
func (c *call) toOutput(write func(io.Writer) error) error {
	if path := c.outputPath(); path != "" {
		return output.ToFile(path, c.args, write)
	}
	return write(c.data())
}

func (c *call) outputPath() string {
	if path := c.values.Text(outputFlag.Name); path != "-" {
		return path
	}
	return ""
}

// withPrinter settles the format and the destination before any work is done. If graph is set, the
// table holds edges, and so may be written as GEXF or GraphML.
func (c *call) withPrinter(graph bool, work func(printer) error) error {
	return c.toOutput(func(w io.Writer) error {
		o, err := c.outputOptions()
		if err != nil {
			return err
		}
		if !graph && (o.Format == output.GEXF || o.Format == output.GraphML) {
			return invalid.Errorf("%s holds edges, which this command does not give: use csv, json or another format", o.Format)
		}
		return work(func(t output.Table) error { return output.Write(w, t, o) })
	})
}

// tabulate opens the store and prints the table that some work gives. A table without columns prints nothing.
func (c *call) tabulate(ctx context.Context, mode store.Mode, work func(*store.Store) (output.Table, error)) error {
	return c.withPrinter(false, func(write printer) error {
		var table output.Table
		err := c.withStore(ctx, mode, func(db *store.Store) (err error) {
			table, err = work(db)
			return err
		})
		if err != nil || table.Columns == nil {
			return err
		}
		return write(table)
	})
}

func (c *call) outputOptions() (o output.Options, err error) {
	o = output.Options{Format: output.CSV, Raw: c.values.On(rawFlag.Name), Typed: c.values.On(typedFlag.Name), Note: c.note}
	path := c.outputPath()
	if path == "" {
		o.Width = c.width
	}
	byName, known := output.FormatOf(path)
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case c.values.Has(formatFlag.Name):
		o.Format, err = output.ParseFormat(c.values.Text(formatFlag.Name))
	case known:
		o.Format = byName
	case o.Width > 0:
		o.Format = output.Aligned
	case !slices.Contains([]string{"", ".txt", ".out", ".dat"}, extension):
		err = invalid.Errorf("no format has the extension %s: use .csv, .tsv, .json, .jsonl, .parquet, .gexf or .graphml, or give {format}", extension)
	}
	if o.Width > 0 && o.Format == output.Parquet {
		err = invalid.Errorf("Parquet is not for a terminal: give -o FILE")
	}
	return o, err
}
