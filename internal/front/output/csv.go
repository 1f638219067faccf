package output

import (
	"encoding/binary"
	"strings"
	"unicode"
	"unicode/utf8"
)

// delimited writes CSV or TSV, both with the quoting of RFC 4180.
type delimited struct {
	*sink
	separator   byte
	special     string // the bytes that only a quoted cell can hold
	raw         bool
	formulaNote string
}

func writeDelimited(out *sink, t *Table, separator byte, raw bool) error {
	note := "cells that a spreadsheet would run as formulas got a leading apostrophe; " + out.spell("raw", "") + " turns this off"
	d := &delimited{out, separator, string(separator) + "\"\n\r", raw, note}
	header := make([]Value, len(t.Columns))
	for i, column := range t.Columns {
		header[i] = String(column.Name)
	}
	if err := d.row(header, t); err != nil {
		return err
	}
	return t.each(func(row []Value) error {
		if err := d.row(row, t); err != nil {
			return err
		}
		return d.spill()
	})
}

func (d *delimited) row(row []Value, t *Table) error {
	start := len(d.buf)
	for i, v := range row {
		if i > 0 {
			d.buf = append(d.buf, d.separator)
		}
		switch v.kind {
		case Text:
			d.text(v.text)
		case Nested:
			text, err := style(exact).cell(v, t.Clock)
			if err != nil {
				return err
			}
			d.text(text)
		default:
			d.buf = appendExact(d.buf, v, t.Clock)
		}
	}
	if len(d.buf) == start {
		d.add(`""`) // readers skip a blank line
	}
	d.buf = append(d.buf, '\n')
	return nil
}

func (d *delimited) text(text string) {
	if text == "" {
		return
	}
	if isAlphanumeric(text[0]) && isAlphanumeric(text[len(text)-1]) && !mayHoldPunctuation(text) { // as most ids are
		d.buf = append(d.buf, text...)
		return
	}
	if !d.raw && isFormula(text) {
		text = "'" + text
		d.note(d.formulaNote)
	}
	if d.needsQuotes(text) {
		d.add(`"`, strings.ReplaceAll(text, `"`, `""`), `"`)
	} else {
		d.buf = append(d.buf, text...)
	}
}

// needsQuotes reports whether a reader would split or trim text, or take it for a comment.
func (d *delimited) needsQuotes(text string) bool {
	if strings.ContainsAny(text, d.special) {
		return true
	}
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	return first == '#' || first == '%' || strings.HasPrefix(text, "//") ||
		first == '\ufeff' || unicode.IsSpace(first) || unicode.IsSpace(last)
}

// mayHoldPunctuation reports whether some byte of text is a comma or lower, as all that end a cell are. It looks at
// eight bytes at a time, since long ids make up most of an export.
func mayHoldPunctuation(text string) bool {
	const ones, lowest = 0x0101010101010101, ',' + 1
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64([]byte(text[:8]))
		// Subtracting sets the top bit of a byte that is too low. Bytes that had that bit before do not count.
		if (word-ones*lowest)&^word&(ones*0x80) != 0 {
			return true
		}
	}
	for i := range len(text) {
		if text[i] < lowest {
			return true
		}
	}
	return false
}

func isAlphanumeric(c byte) bool {
	return '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// isFormula reports whether a spreadsheet would evaluate text, or would once its leading apostrophes are gone.
// Escaping the second kind too is what lets a reader undo the escape. Some spreadsheets skip a leading tab or carriage
// return and evaluate what follows, so those count as well.
func isFormula(text string) bool {
	for i := range len(text) {
		switch text[i] {
		case '\'':
		case '=', '+', '-', '@', '\t', '\r':
			return !isNumber(text)
		default:
			return false
		}
	}
	return false
}

// isNumber reports whether text is a decimal number such as -5, +.5 or -1.5e-3.
func isNumber(text string) bool {
	if e := strings.IndexAny(text, "eE"); e >= 0 {
		if !isDigits(unsigned(text[e+1:])) {
			return false
		}
		text = text[:e]
	}
	return isDigits(strings.Replace(unsigned(text), ".", "", 1))
}

func unsigned(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
