package edgelist

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// isJSON reports whether text starts like JSON Lines or a JSON array of rows.
func isJSON(text []byte) bool {
	text = skipSpace(text)
	for isJSONComment(text) {
		text = skipSpace(text[lineEnd(text):])
	}
	if len(text) == 0 {
		return false
	}
	if rest := skipSpace(text[1:]); text[0] == '{' {
		return len(rest) > 0 && (rest[0] == '"' || rest[0] == '}')
	}
	return opensRows(text) || (text[0] == '[' && json.Valid(text[:lineEnd(text)]))
}

func isJSONComment(text []byte) bool {
	return bytes.HasPrefix(text, []byte("//")) || isCodeFence(text)
}

// opensRows reports whether text starts an array that holds rows, not one that is a row.
func opensRows(text []byte) bool {
	rest := skipSpace(text[1:])
	return text[0] == '[' && len(rest) > 0 && (rest[0] == '{' || rest[0] == '[' || rest[0] == ']')
}

func skipSpace(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// A jsonTable reads rows that are JSON objects or arrays, one after another or in one array. Numbers keep
// their text, and the fields of nested objects are columns such as "user.id".
type jsonTable struct {
	*window
	started bool // a row has been read
	inArray bool
	byLine  bool // each row has one line, so that a bad one ends there

	columns map[string]int
	order   []string
	cells   [][]byte
	path    []byte
}

func newJSONTable(w *window) *jsonTable { return &jsonTable{window: w, columns: map[string]int{}} }

func (t *jsonTable) names() []string { return t.order }

func (t *jsonTable) narrow([]int) {}

func (t *jsonTable) next() (record, error) {
	for {
		size, err := t.frame()
		if err != nil {
			return record{}, err
		}
		text, row := t.data[:size], record{line: t.line}
		lines := countLines(text)
		if t.advance(size, lines); isJSONComment(text) {
			continue
		}
		if !t.started {
			t.started, t.byLine = true, !t.inArray && lines == 0
		}
		if row.err = t.decode(text); row.err == nil {
			row.cells = t.cells
		}
		return row, nil
	}
}

// frame moves to the next row and returns its size.
func (t *jsonTable) frame() (int, error) {
	for {
		rest := bytes.TrimLeft(t.data, ", \t\r\n")
		gap := t.data[:len(t.data)-len(rest)]
		if len(rest) == 0 && !t.final {
			gap = bytes.TrimSuffix(gap, []byte("\r")) // it may be half of a line end
		}
		t.advance(len(gap), countLines(gap))
		switch {
		case len(rest) == 0 && t.final && t.inArray:
			return 0, errors.New("the JSON array is not closed: the file is truncated")
		case len(rest) == 0 && t.final:
			return 0, io.EOF
		case len(rest) == 0:
		case (t.inArray && rest[0] == ']') || (!t.inArray && opensRows(rest)):
			t.inArray = !t.inArray
			t.advance(1, 0)
			continue
		default:
			if size := t.rowSize(rest); size < len(rest) || t.final {
				return size, nil
			}
		}
		if err := t.fill(); err != nil {
			return 0, err
		}
	}
}

func (t *jsonTable) rowSize(text []byte) int {
	if text[0] != '{' && text[0] != '[' {
		return max(1, lineEnd(text))
	}
	return valueSize(text, t.byLine)
}

// valueSize returns the size of the JSON value that text starts with, which need not be valid.
func valueSize(text []byte, oneLine bool) int {
	depth, inString := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case oneLine && (c == '\n' || c == '\r'):
			return i
		case inString && c == '\\' && !atLineEnd(text, i+1):
			i++
		case c == '"':
			if inString = !inString; !inString && depth == 0 {
				return i + 1
			}
		case inString:
		case c == '{' || c == '[':
			depth++
		case depth == 0 && (c == '}' || c == ']' || c == ',' || c <= ' '):
			return i
		case c == '}' || c == ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(text)
}

// decode fills t.cells from the text of one row.
func (t *jsonTable) decode(text []byte) error {
	if !json.Valid(text) {
		return fmt.Errorf("the row is not valid JSON: %w", json.Unmarshal(text, new(json.RawMessage)))
	}
	clear(t.cells)
	switch text[0] {
	case '{':
		t.path = t.path[:0]
		return t.object(text, 0)
	case '[':
		if len(t.order) == 0 {
			t.cells = t.cells[:0]
			for rest := skipSpace(text[1:]); rest[0] != ']'; {
				var value []byte
				value, rest = cutValue(rest)
				t.cells = append(t.cells, jsonText(value))
			}
			return nil
		}
	}
	return errors.New("the row is not a JSON object")
}

// object sets a cell for each field of a valid object.
func (t *jsonTable) object(text []byte, depth int) error {
	const deepest, mostNames = 4, 4096
	prefix := len(t.path)
	for rest := skipSpace(text[1:]); rest[0] != '}'; {
		var key, value []byte
		key, rest = cutValue(rest)
		value, rest = cutValue(rest)
		t.path = append(t.path[:prefix], jsonText(key)...)
		if value[0] == '{' && depth < deepest {
			t.path = append(t.path, '.')
			if err := t.object(value, depth+1); err != nil {
				return err
			}
			continue
		}
		column, known := t.columns[string(t.path)]
		if !known && len(t.order) == mostNames {
			continue
		} else if !known {
			column = len(t.order)
			t.order = append(t.order, string(t.path))
			t.columns[t.order[column]] = column
		}
		for len(t.cells) <= column {
			t.cells = append(t.cells, nil)
		}
		if t.cells[column] != nil {
			return fmt.Errorf("the field %s comes twice", show(t.path))
		}
		t.cells[column] = jsonText(value)
	}
	return nil
}

// cutValue takes a value, and the comma or colon after it, from the inside of a valid object or array.
func cutValue(text []byte) (value, rest []byte) {
	size := valueSize(text, false)
	if rest = skipSpace(text[size:]); rest[0] == ',' || rest[0] == ':' {
		rest = skipSpace(rest[1:])
	}
	return text[:size], rest
}

// jsonText returns a valid value as a cell: a string's contents, nothing for null, and otherwise its text.
func jsonText(value []byte) []byte {
	switch {
	case value[0] == 'n':
		return value[:0]
	case value[0] != '"':
		return value
	case bytes.IndexByte(value, '\\') < 0:
		return value[1 : len(value)-1]
	}
	var text string
	_ = json.Unmarshal(value, &text) // it is valid
	return []byte(text)
}

// holdsTable reports whether the only row of a file has rows within it, in an array or under the keys 0, 1 and so on.
func holdsTable(names []string, row record) bool {
	return slices.ContainsFunc(names, func(name string) bool { return strings.HasSuffix(name, ".0") }) ||
		slices.ContainsFunc(row.cells, func(cell []byte) bool { return len(cell) > 2 && opensRows(cell) })
}
