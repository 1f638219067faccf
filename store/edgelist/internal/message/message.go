package edgelist

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// maxLine is the longest line of text or JSON record, in bytes.
const maxLine = 8 << 20

var (
	errLongLine  = refuse("the line is longer than the limit of %d MiB", maxLine>>20)
	errLongField = fmt.Errorf("a field is longer than the limit of %d MiB", feed.MaxField>>20)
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

// A refusal is a fault in one row that puts other rows in doubt, so that --skip-bad does not pass over it.
type refusal struct{ error }

func refuse(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

func isRefusal(err error) bool { return errors.As(err, new(refusal)) }

// show quotes a file's text for a message: short, on one line and without terminal escapes.
func show[T string | []byte](text T) string {
	const longest = 60
	if len(text) > longest {
		end := longest
		for end > longest-utf8.UTFMax && !utf8.RuneStart(text[end]) {
			end--
		}
		return strconv.Quote(string(text[:end]) + "…")
	}
	return strconv.Quote(string(text))
}

// showAll is show for a list.
func showAll(texts []string) string {
	const most = 40
	var shown []string
	for _, text := range texts[:min(len(texts), most)] {
		shown = append(shown, show(text))
	}
	if len(texts) > most {
		shown = append(shown, fmt.Sprintf("and %d more", len(texts)-most))
	}
	return strings.Join(shown, ", ")
}
