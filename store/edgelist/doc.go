// Package edgelist reads temporal edges from files as people have them: delimited text, JSON, Parquet and
// xlsx, plain or compressed, alone or in folders. [Files] returns a [Reader], which a store ingests. [OpenTable]
// reads the same kinds of file as plain rows of text.
//
// The reader works out what it can from the contents, and reports each guess to [Options.Note]. Where a
// file does not settle something, it stops with an error that names the field of [Options] that does.
// Node ids are text, and times are exact decimals: neither passes through a float. The rules are in docs/input.md.
//
// A file goes through five steps. The first four each have a package under internal:
//
//	container  takes off compression and archives, and lists folders
//	table      turns text, JSON, Parquet or xlsx into rows of text cells
//	guess      finds the header and the columns, from the first rows
//	times      finds how the times are spelled, and reads them
//
// Last, parsers turn rows into batches of edges, in parallel for text. Each batch is checked against the clock that
// the store and earlier files have established, and passed on in input order.
//
// Memory does not grow with the input, except for the shared strings of a workbook and the window of a decompressor,
// which [Options.Memory] bounds. What must be read twice or out of order and is not a plain file goes through a
// temporary file.
package edgelist
