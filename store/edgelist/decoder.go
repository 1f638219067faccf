package edgelist

import (
	"unicode/utf8"

	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/message"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/table"
)

// A decoder turns the cells of one file into text.
type decoder struct {
	unescape   bool // cells may have an apostrophe that guards them against spreadsheets
	onlyUTF8   bool // an option rules out guessing an encoding
	transcoded bool // the file was not in UTF-8
	warnings   *warnings
}

// text returns what a cell stands for: UTF-8, without the guard against spreadsheets.
func (d *decoder) text(cell []byte, line int) ([]byte, error) {
	if !utf8.Valid(cell) {
		decoded, ok := table.FromWindows1252(cell)
		switch {
		case d.onlyUTF8:
			return nil, option.Errorf("%s is not valid UTF-8 (see {encoding})", message.Show(cell))
		case !ok:
			return nil, message.Refuse("%s is neither UTF-8 nor likely to be Windows-1252: give {encoding}, such as windows-1251 or gbk", message.Show(cell))
		}
		cell = decoded
		d.warnings.add(westernText, line, cell)
	}
	if d.unescape && table.IsEscaped(cell) {
		d.warnings.add(escapedCell, line, cell)
		cell = cell[1:]
	}
	return cell, nil
}
