package table

import (
	"bytes"
	"encoding/json"
	"strings"
)

// IsMissing reports whether a cell is how some program writes a missing value.
func IsMissing(cell []byte) bool {
	switch string(cell) {
	case "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null", "None", `\N`:
		return true
	}
	return false
}

// IsEscaped reports whether a cell has an apostrophe in front so that spreadsheets do not evaluate it.
func IsEscaped(cell []byte) bool {
	if len(cell) == 0 || cell[0] != '\'' {
		return false
	}
	rest := bytes.TrimLeft(cell, "'")
	return len(rest) > 0 && strings.IndexByte("=+-@\t\r", rest[0]) >= 0
}

// listMark starts a cell that holds a list, as JSON and Parquet have them. The list follows as a JSON array.
// No text starts so, since the mark is not UTF-8.
const listMark = "\x00\xff"

// IsList reports whether a cell holds a list.
func IsList(cell []byte) bool {
	return len(cell) > len(listMark) && string(cell[:len(listMark)]) == listMark &&
		cell[len(listMark)] == '[' && json.Valid(cell[len(listMark):])
}

// AsText returns a cell as it is shown and kept: a list in JSON, and anything else as it is.
func AsText(cell []byte) []byte {
	if IsList(cell) {
		return cell[len(listMark):]
	}
	return cell
}

// AppendItems appends the items of a list, and of the lists within it, apart from nulls. If it meets an object,
// it stops and reports false.
func AppendItems(items [][]byte, list []byte) ([][]byte, bool) {
	return appendElements(items, list[len(listMark):])
}

func appendElements(items [][]byte, array []byte) (_ [][]byte, ok bool) {
	for value := range elements(array) {
		switch value[0] {
		case '{':
			return items, false
		case '[':
			items, ok = appendElements(items, value)
			if !ok {
				return items, false
			}
		case 'n':
		default:
			items = append(items, jsonText(value))
		}
	}
	return items, true
}

// FieldsOf returns the names of the fields that the first item of a list has, if that is an object.
func FieldsOf(list []byte) []string {
	var names []string
	first := skipSpace(list[len(listMark)+1:])
	if first[0] == '{' {
		for key := range fields(first) {
			names = append(names, string(key))
		}
	}
	return names
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// The layouts in which typed times become text.
const localLayout, clockLayout = "2006-01-02T15:04:05.999999999", "15:04:05.999999999"
