// Package edgelist reads temporal edges from files as people have them: delimited text, JSON, Parquet and
// xlsx, plain or compressed, with or without a header. [Files] returns a [Reader], which a store ingests.
//
// The reader works out what it can from the contents, and reports each guess to [Options.Note]. Where a
// file does not settle something, it stops with an error that names the flag of "kdelta ingest" that does;
// each flag is a field of [Options]. Node ids are text, and times are exact decimals: neither passes
// through a float. The rules are in docs/input.md.
//
// A file goes through four steps. It is unwrapped and decoded into a table of text cells. Its first rows,
// the sample, settle a layout: the header, the columns and the spelling of times. Parsers then turn rows
// into batches of edges, in parallel for text. Last, each batch is checked against the clock that the
// store and earlier files have established, and passed on in input order.
//
// Memory does not grow with the input, except for the shared strings of a workbook. What must be read twice
// or out of order and is not a plain file goes through a temporary file.
package edgelist
