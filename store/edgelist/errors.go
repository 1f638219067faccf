package edgelist

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/kdelta-db/kdelta/store/edgelist/internal/message"
)

// A RowError is a row that cannot be read. In Parquet and xlsx files, Line is the number of the row.
type RowError struct {
	File string
	Line int
	Err  error
}

// Error gives the file, the line and the cause.
func (e *RowError) Error() string { return fmt.Sprintf("%s, line %d: %v", e.File, e.Line, e.Err) }

// Unwrap returns the cause.
func (e *RowError) Unwrap() error { return e.Err }

// inFile returns an error with the name of the file that it is about.
func inFile(path string, err error) error {
	var atLine *message.LineError
	if errors.As(err, &atLine) {
		return &RowError{File: displayName(path), Line: atLine.Line, Err: atLine.Err}
	}
	return fmt.Errorf("%s: %w", displayName(path), err)
}

func atLine(line int, err error) *message.LineError { return &message.LineError{Line: line, Err: err} }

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
