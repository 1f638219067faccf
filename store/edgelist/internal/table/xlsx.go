package edgelist

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"
)

const workbookPart = "xl/workbook.xml"

// A workbook holds what the cells of an xlsx file refer to.
//
// It is read here, not by excelize, whose streaming reader does not tell a date from a number and ends
// quietly at damaged XML, and which would add milliseconds to the start of every command.
type workbook struct {
	archive    *zip.Reader
	sheets     []sheet
	strings    []string
	dateStyles []bool
	epoch      float64 // added to a date, it gives days since 1900
}

type sheet struct {
	Name  string `xml:"name,attr"`
	ID    string `xml:"id,attr"`
	State string `xml:"state,attr"`
	part  string
}

// richText is a string, whole or in runs of one style.
type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

// String undoes the escapes such as _x000D_ that stand for control characters.
func (r richText) String() string {
	var out strings.Builder
	for rest := r.Text + strings.Join(r.Runs, ""); rest != ""; {
		if len(rest) >= 7 && rest[:2] == "_x" && rest[6] == '_' {
			if code, err := strconv.ParseUint(rest[2:6], 16, 16); err == nil {
				out.WriteRune(rune(code))
				rest = rest[7:]
				continue
			}
		}
		out.WriteByte(rest[0])
		rest = rest[1:]
	}
	return out.String()
}

func (f *file) openWorkbook(archive *zip.Reader) (table, error) {
	w := &workbook{archive: archive}
	if err := errors.Join(w.readSheets(), w.readStrings(), w.readStyles()); err != nil {
		return nil, damaged("xlsx", errors.New(strings.ReplaceAll(err.Error(), "\n", "; ")))
	}
	var names []string
	var found []sheet
	for i, s := range w.sheets {
		names = append(names, s.Name)
		if strings.EqualFold(s.Name, f.Sheet) {
			return w.open(s)
		}
		if f.Sheet == strconv.Itoa(i+1) || (f.Sheet == "" && (len(w.sheets) == 1 || w.mayHoldEdges(s, &f.times))) {
			found = append(found, s)
		}
	}
	switch {
	case len(found) != 1 && f.Sheet != "":
		return nil, fmt.Errorf("--sheet %s is not one of its sheets: %s", show(f.Sheet), showAll(names))
	case len(found) != 1:
		return nil, fmt.Errorf("choose one of its sheets with --sheet: %s", showAll(names))
	case f.Sheet == "" && len(names) > 1:
		f.note("reading the sheet %s; --sheet chooses another", show(found[0].Name))
	}
	return w.open(found[0])
}

// mayHoldEdges reports whether a sheet is visible and has, near its top, a row of three cells with a time.
func (w *workbook) mayHoldEdges(s sheet, times *timeFormat) bool {
	const top = 100
	if s.State != "" && s.State != "visible" {
		return false
	}
	t, err := w.open(s)
	if err != nil {
		return true // so that the damage is not passed over
	}
	rows, err := readSample(t, top)
	return err != nil || slices.ContainsFunc(rows, func(row record) bool {
		return len(row.cells)-count(row.cells, isMissing) >= 3 && slices.ContainsFunc(row.cells, times.isTime)
	})
}

// decode reads a whole part into v. A workbook need not have every part.
func (w *workbook) decode(name string, v any) error {
	const largest = 1 << 30
	part, err := w.archive.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if err := xml.NewDecoder(io.LimitReader(part, largest)).Decode(v); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, part) // the checksum is verified at the end
	return err
}

func (w *workbook) readSheets() error {
	var book struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []sheet `xml:"sheets>sheet"`
	}
	var links struct {
		Links []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := errors.Join(w.decode(workbookPart, &book), w.decode("xl/_rels/workbook.xml.rels", &links))
	if book.Properties.Date1904 {
		w.epoch = 1462
	}
	w.sheets = book.Sheets
	for i, s := range w.sheets {
		for _, link := range links.Links {
			if link.ID == s.ID && path.IsAbs(link.Target) {
				w.sheets[i].part = link.Target[1:]
			} else if link.ID == s.ID {
				w.sheets[i].part = path.Join("xl", link.Target)
			}
		}
	}
	return err
}

func (w *workbook) readStrings() error {
	var shared struct {
		Items []richText `xml:"si"`
	}
	err := w.decode("xl/sharedStrings.xml", &shared)
	for _, item := range shared.Items {
		w.strings = append(w.strings, item.String())
	}
	return err
}

func (w *workbook) readStyles() error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []numberFormat `xml:"numFmts>numFmt"`
		Cells   []numberFormat `xml:"cellXfs>xf"`
	}
	err := w.decode("xl/styles.xml", &styles)
	codes := map[int]string{}
	for _, format := range styles.Formats {
		codes[format.ID] = format.Code
	}
	for _, style := range styles.Cells {
		id := style.ID
		isDate := (14 <= id && id <= 22) || (27 <= id && id <= 36) || (45 <= id && id <= 47) || (50 <= id && id <= 58) // built in
		if code, ok := codes[id]; ok {
			isDate = isDateCode(code)
		}
		w.dateStyles = append(w.dateStyles, isDate)
	}
	return err
}

// isDateCode reports whether a number format shows part of a date, outside its literal text and brackets.
func isDateCode(code string) bool {
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '"':
			i += strings.IndexByte(code[i+1:], '"') + 1
		case '[':
			i += strings.IndexByte(code[i+1:], ']') + 1
		case '\\', '_', '*':
			i++
		case 'y', 'm', 'd', 'h', 's', 'Y', 'M', 'D', 'H', 'S':
			return true
		}
	}
	return false
}

// A sheetTable streams the rows of one sheet.
type sheetTable struct {
	*workbook
	decoder *xml.Decoder
	line    int
}

type sheetCell struct {
	Place  string   `xml:"r,attr"`
	Type   string   `xml:"t,attr"`
	Style  int      `xml:"s,attr"`
	Value  string   `xml:"v"`
	Inline richText `xml:"is"`
}

func (w *workbook) open(s sheet) (table, error) {
	part, err := w.archive.Open(s.part)
	if err != nil {
		return nil, damaged("xlsx", err)
	}
	return &sheetTable{workbook: w, decoder: xml.NewDecoder(part)}, nil
}

func (t *sheetTable) next() (record, error) {
	for {
		token, err := t.decoder.Token()
		if errors.Is(err, io.EOF) {
			return record{}, io.EOF
		} else if err != nil {
			return record{}, damaged("xlsx", err)
		}
		start, ok := token.(xml.StartElement)
		if !ok || start.Name.Local != "row" {
			continue
		}
		var row struct {
			Number int         `xml:"r,attr"`
			Cells  []sheetCell `xml:"c"`
		}
		if err := t.decoder.DecodeElement(&row, &start); err != nil {
			return record{}, damaged("xlsx", err)
		}
		t.line = max(t.line+1, row.Number)
		var cells [][]byte
		for _, cell := range row.Cells {
			for column := columnOf(cell.Place); len(cells) < column; {
				cells = append(cells, nil)
			}
			cells = append(cells, t.text(cell))
		}
		if n := filled(cells); n > 0 {
			return record{line: t.line, cells: cells[:n]}, nil
		}
	}
}

// columnOf returns the column of a place such as "C7", from 0.
func columnOf(place string) int {
	column := 0
	for i := 0; i < min(len(place), 3) && isLetter(place[i]); i++ {
		column = column*26 + int(place[i]|0x20-'a') + 1
	}
	return column - 1
}

// text returns a cell's value, whatever its format would show. A date comes in ISO 8601, an error as nothing.
func (w *workbook) text(cell sheetCell) []byte {
	switch cell.Type {
	case "s":
		if i, err := strconv.Atoi(cell.Value); err == nil && 0 <= i && i < len(w.strings) {
			return []byte(strings.TrimSpace(w.strings[i]))
		}
		return nil
	case "inlineStr":
		return []byte(strings.TrimSpace(cell.Inline.String()))
	case "b":
		return strconv.AppendBool(nil, cell.Value == "1")
	case "e":
		return nil
	case "str", "d":
		return []byte(strings.TrimSpace(cell.Value))
	}
	x, err := strconv.ParseFloat(cell.Value, 64)
	if err == nil && 0 <= cell.Style && cell.Style < len(w.dateStyles) && w.dateStyles[cell.Style] {
		date, ok := serialDate(x + w.epoch)
		switch {
		case ok && x < 1:
			return date.AppendFormat(nil, clockLayout)
		case ok && x == math.Trunc(x):
			return date.AppendFormat(nil, time.DateOnly)
		case ok:
			return date.AppendFormat(nil, localLayout)
		}
	}
	if err != nil || !strings.ContainsAny(cell.Value, ".eE") {
		return []byte(cell.Value)
	}
	return appendFloat(nil, x, 64) // 0.1 is written 0.10000000000000001
}
