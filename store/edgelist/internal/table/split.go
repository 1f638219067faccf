package edgelist

import (
	"bytes"
	"errors"
	"strings"

	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// blanks is the separator that stands for any run of spaces and tabs.
const blanks = " "

// maxColumns is the most fields that a row may have.
const maxColumns = 1 << 16

var (
	errQuote       = errors.New("a quote is not closed, or has text after it")
	errManyColumns = errors.New("the row has more fields than the limit of 65536")
)

// A dialect says how a text file is split.
type dialect struct {
	separator  string
	fixedMarks bool   // an option says which lines are comments:
	marks      string // those that start with one of these
}

// A splitter cuts text into records, by RFC 4180 with any separator and line end.
type splitter struct {
	dialect
	stops    [256]bool // bytes at which an unquoted field may end
	padding  [256]bool // bytes around a field that are not part of it
	cells    [][]byte
	unquoted []byte // holds the cells whose quotes were doubled
}

func newSplitter(d dialect) *splitter {
	s := &splitter{dialect: d}
	s.stops['\n'], s.stops['\r'], s.stops[d.separator[0]] = true, true, true
	s.padding[' '], s.padding[0], s.padding['\t'] = true, true, d.separator[0] != '\t'
	s.stops['\t'] = s.stops['\t'] || d.separator == blanks
	return s
}

// split reads the first record of data, and returns how many bytes and lines it takes. The size is 0 if
// the record may go on beyond data, which cannot be if data is final. A blank record has no cells. The cells
// last until the next call.
func (s *splitter) split(data []byte, final bool) (row record, size, lines int) {
	if row.mark, row.remark = s.comment(data); row.mark != 0 {
		// A quote in a comment must not swallow the lines below.
		end := lineEnd(data)
		if size = afterLineEnd(data, end, final); size > 0 {
			row.text = data[:end]
			_, _, row.err = s.fields(row.text, true)
			row.cells = s.cells
		}
		return row, size, 1
	}
	end, lines, err := s.fields(data, final)
	if err != nil {
		// Only the first line is bad: the ones below may be rows that a stray quote ran into.
		return record{err: err}, afterLineEnd(data, lineEnd(data), final), 1
	}
	if filled(s.cells) > 0 {
		row.cells = s.cells
	}
	return row, afterLineEnd(data, end, final), lines + 1
}

// comment returns the mark that a line starts with, if any, and whether the line is a comment for certain.
func (s *splitter) comment(data []byte) (mark byte, remark bool) {
	data = data[s.skipPadding(data, 0):]
	switch {
	case len(data) == 0 || isDigit(data[0]):
		return 0, false
	case s.fixedMarks && strings.IndexByte(s.marks, data[0]) >= 0:
		return data[0], true
	case !s.fixedMarks && isCodeFence(data):
		return data[0], true
	case s.fixedMarks || sheetErrorAt(data) > 0 || (data[0] != '#' && data[0] != '%' && !bytes.HasPrefix(data, []byte("//"))):
		return 0, false
	}
	rest := bytes.TrimLeft(data, string(data[:1]))
	return data[0], len(rest) == 0 || rest[0] <= ' '
}

// isCodeFence reports whether text starts with a line such as "```csv", which comes with a copy from Markdown.
func isCodeFence(text []byte) bool {
	rest, ok := bytes.CutPrefix(text, []byte("```"))
	s := scanner{rest}
	return ok && atLineEnd(rest, len(s.word()))
}

// sheetErrorAt returns the size of the spreadsheet error, such as #REF!, that text starts with, or 0.
func sheetErrorAt(text []byte) int {
	if len(text) == 0 || text[0] != '#' {
		return 0
	}
	for _, name := range [...]string{"#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"} {
		if bytes.HasPrefix(text, []byte(name)) {
			return len(name)
		}
	}
	return 0
}

// fields fills s.cells. It returns where the record's last line ends, and how many line ends lie in quotes.
func (s *splitter) fields(data []byte, final bool) (end, lines int, err error) {
	s.cells, s.unquoted = s.cells[:0], s.unquoted[:0]
	for at := 0; len(s.cells) < maxColumns; at += len(s.separator) {
		at = s.skipPadding(data, at)
		if s.separator == blanks && atLineEnd(data, at) {
			return at, lines, nil
		}
		start, isQuoted := at, at < len(data) && data[at] == '"'
		if isQuoted {
			var cell []byte
			if cell, at = s.quoted(data, start); at >= len(data) && !final && len(data)-start <= 2*feed.MaxField {
				return len(data), 0, nil
			}
			closed := at <= len(data)
			if closed && s.separator != blanks {
				at = s.skipPadding(data, at)
			}
			switch {
			case closed && (atLineEnd(data, at) || s.atSeparator(data, at)):
				s.cells, lines = append(s.cells, cell), lines+countLines(cell)
			case s.separator == "\t" && closed && !bytes.ContainsAny(cell, "\t\r\n"):
				isQuoted = false // much tab-separated text knows no quoting
			default:
				return 0, 0, errQuote
			}
		}
		if !isQuoted {
			at = s.fieldEnd(data, start)
			last := at
			for last > start && s.padding[data[last-1]] {
				last--
			}
			s.cells = append(s.cells, data[start:last])
		}
		if atLineEnd(data, at) {
			return at, lines, nil
		}
	}
	return 0, 0, errManyColumns
}

// quoted reads the field whose opening quote is at start. It returns the position after the closing quote,
// or one beyond len(data) if there is none within the longest that a field can be.
func (s *splitter) quoted(data []byte, start int) (cell []byte, end int) {
	within, doubled := data[:min(len(data), start+2*feed.MaxField+3)], false
	for end = start + 1; ; end, doubled = end+1, true {
		n := bytes.IndexByte(within[min(end, len(within)):], '"')
		if n < 0 {
			return nil, len(data) + 1
		}
		if end += n + 1; end == len(data) || data[end] != '"' {
			break
		}
	}
	if cell = data[start+1 : end-1]; !doubled {
		return cell, end
	}
	from := len(s.unquoted)
	for i := 0; i < len(cell); i++ {
		if s.unquoted = append(s.unquoted, cell[i]); cell[i] == '"' {
			i++
		}
	}
	return s.unquoted[from:], end
}

func (s *splitter) fieldEnd(data []byte, at int) int {
	for ; at < len(data); at++ {
		if s.stops[data[at]] && (len(s.separator) == 1 || atLineEnd(data, at) || s.atSeparator(data, at)) {
			break
		}
	}
	return at
}

func (s *splitter) atSeparator(data []byte, at int) bool {
	return s.stops[data[at]] && (len(s.separator) == 1 || string(data[at:min(len(data), at+len(s.separator))]) == s.separator)
}

func (s *splitter) skipPadding(data []byte, at int) int {
	for at < len(data) && s.padding[data[at]] {
		at++
	}
	return at
}

func atLineEnd(data []byte, at int) bool {
	return at == len(data) || data[at] == '\n' || data[at] == '\r'
}

func lineEnd(data []byte) int {
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 {
		return end
	}
	return len(data)
}

// afterLineEnd returns the position after the line end at end, or 0 if more data could change that.
func afterLineEnd(data []byte, end int, final bool) int {
	switch {
	case end < len(data) && data[end] == '\n':
		return end + 1
	case end+1 < len(data) && data[end+1] == '\n':
		return end + 2
	case end+1 < len(data):
		return end + 1
	case final:
		return len(data)
	}
	return 0
}

// countLines counts line ends of all three kinds.
func countLines(data []byte) int {
	n := bytes.Count(data, []byte("\n"))
	if bytes.IndexByte(data, '\r') >= 0 {
		n += bytes.Count(data, []byte("\r")) - bytes.Count(data, []byte("\r\n"))
	}
	return n
}
