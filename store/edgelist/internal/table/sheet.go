package table

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/kdelta-db/kdelta/store/edgelist/internal/message"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/times"
)

// A sheetTable streams the rows of one sheet.
type sheetTable struct {
	*workbook
	reader *xmlReader
	line   int
	cells  [][]byte
}

func (w *workbook) open(s sheet) (Table, error) {
	if w.parts[s.part] == nil {
		return nil, message.Damaged("xlsx", fmt.Errorf("the sheet %s is missing", message.Show(s.name)))
	}
	reader, err := openXML(w.parts[s.part])
	if err != nil {
		return nil, err
	}
	return &sheetTable{workbook: w, reader: reader}, nil
}

func (t *sheetTable) Next() (Row, error) {
	for {
		e, err := t.reader.nextElement()
		if err != nil {
			return Row{}, err
		}
		if e.Name.Local != "row" {
			continue
		}
		number, _ := strconv.Atoi(attribute(e, "r"))
		t.line = max(t.line+1, number)
		width, err := t.readRow()
		switch {
		case err != nil:
			return Row{}, &message.LineError{Line: t.line, Err: err}
		case width > maxColumns:
			return Row{Line: t.line, Err: errManyColumns}, nil
		case len(t.cells) > 0:
			return Row{Line: t.line, Cells: t.cells}, nil
		}
	}
}

// readRow fills t.cells up to the last one that has a value. The width counts the empty ones after it too.
func (t *sheetTable) readRow() (width int, err error) {
	t.cells = t.cells[:0]
	for depth := len(t.reader.open); len(t.reader.open) >= depth; {
		token, err := t.reader.token()
		if err != nil {
			return 0, err
		}
		e, ok := token.(xml.StartElement)
		if !ok || e.Name.Local != "c" {
			continue
		}
		column := max(width, columnOf(attribute(e, "r")))
		width = column + 1
		cell, err := t.readCell(e)
		if err != nil {
			return 0, err
		}
		if len(cell) == 0 || width > maxColumns {
			continue
		}
		for len(t.cells) < column {
			t.cells = append(t.cells, nil)
		}
		t.cells = append(t.cells, cell)
	}
	return width, nil
}

// columnOf returns the column of a place such as "C7", from 0.
func columnOf(place string) int {
	column := 0
	for i := 0; i < min(len(place), 3) && isLetter(place[i]); i++ {
		column = column*26 + int(place[i]|0x20-'a') + 1
	}
	return column - 1
}

// readCell returns a cell's value, whatever its format would show. An error such as #N/A comes as nothing.
func (t *sheetTable) readCell(e xml.StartElement) ([]byte, error) {
	value, err := t.reader.appendString(nil)
	if err != nil || len(value) == 0 {
		return nil, err
	}
	switch attribute(e, "t") {
	case "s":
		return t.sharedString(value)
	case "b":
		return strconv.AppendBool(nil, isTrue(string(value))), nil
	case "e":
		return nil, nil
	case "inlineStr", "str", "d":
		return value, nil
	}
	s := numberStyle
	if i, _ := strconv.Atoi(attribute(e, "s")); 0 <= i && i < len(t.styles) {
		s = t.styles[i]
	}
	return t.number(value, s), nil
}

// number returns what a number stands for in a style: a date in ISO 8601, a time of day, hours that have elapsed,
// or itself.
func (w *workbook) number(value []byte, s style) []byte {
	x, err := strconv.ParseFloat(string(value), 64)
	if err != nil {
		return value
	}
	date, isDate := times.SerialDate(x + w.epoch)
	switch {
	case s == durationStyle && isDate && x >= 0:
		elapsed := int64(math.Round(x * 86400e3)) // in milliseconds
		text := fmt.Appendf(nil, "%02d:", elapsed/3600e3)
		return time.UnixMilli(elapsed).UTC().AppendFormat(text, "04:05.999")
	case s == dateStyle && isDate && x < 1:
		return date.AppendFormat(nil, clockLayout)
	case s == dateStyle && isDate && x == math.Trunc(x):
		return date.AppendFormat(nil, time.DateOnly)
	case s == dateStyle && isDate:
		return date.AppendFormat(nil, localLayout)
	case bytes.ContainsAny(value, ".eE"):
		return appendFloat(nil, x, 64) // 0.1 is written 0.10000000000000001
	}
	return value
}
