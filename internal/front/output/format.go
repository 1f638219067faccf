package output

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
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

// Formats returns every format.
func Formats() []Format { return []Format{Aligned, CSV, TSV, JSON, JSONL, Parquet, GEXF, GraphML} }

// ParseFormat returns the format with the given name, in any case.
func ParseFormat(name string) (Format, error) {
	format := Format(strings.ToLower(name))
	if format == "ndjson" {
		return JSONL, nil
	}
	if !slices.Contains(Formats(), format) {
		return "", unknownFormat(name)
	}
	return format, nil
}

// FormatOf returns the format that a file name's extension stands for.
func FormatOf(path string) (Format, bool) {
	format, err := ParseFormat(strings.TrimPrefix(filepath.Ext(path), "."))
	return format, err == nil
}

func unknownFormat(name string) error {
	return fmt.Errorf("%q is not a format: use table, csv, tsv, json, jsonl, parquet, gexf or graphml", name)
}
