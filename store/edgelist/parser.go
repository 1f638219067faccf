package edgelist

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// A parser turns the rows of one file into parts. Parsers share a layout and nothing else.
type parser struct {
	*layout
	part
	skipBad  bool
	splitter *splitter
	roles    []role // nil where the fast path does not apply

	joined []byte // a time from several cells
	ends   [2][]byte
	values [][]byte
}

func newParser(l *layout, keptNames []string, skipBad, fast bool) *parser {
	p := &parser{layout: l, skipBad: skipBad, values: make([][]byte, len(l.kept))}
	if len(keptNames) > 0 {
		p.batch.Columns, p.batch.Kept = slices.Clone(keptNames), make([][]string, len(keptNames))
	}
	if l.isText() {
		p.splitter = newSplitter(l.dialect)
	}
	if fast {
		p.roles = l.plainRoles()
	}
	return p
}

// parse reads a chunk: as many lines as it can on the fast path, then one in the general way, and so on.
func (p *parser) parse(c chunk) {
	for data, line := c.data, c.line; len(data) > 0 && p.failure == nil; {
		if p.roles != nil && p.batch.Decimals == 0 {
			if data, line = p.plainLines(data, line); len(data) == 0 {
				return
			}
		}
		row, size, lines := p.splitter.split(data, true)
		if row.line = line; row.cells != nil || row.err != nil {
			p.row(&row)
		}
		data, line = data[size:], line+lines
	}
}

// row adds one row to the part, or records why it cannot.
func (p *parser) row(row *record) {
	isComment, err := p.isComment(row)
	if isComment {
		return
	}
	if err == nil {
		err = p.edge(row)
	}
	switch {
	case err == nil:
	case p.isHeader(row):
		p.warn(repeatedHeader, row.line, row.cells[0])
	case !p.skipBad || isRefusal(err):
		p.failure = &RowError{Line: row.line, Err: err}
	default:
		if p.badRows++; len(p.skipped) < shownBadRows {
			p.skipped = append(p.skipped, &RowError{Line: row.line, Err: err})
		}
	}
}

// isComment decides about a line such as "#go rust 17", which may be a comment or an edge at a hashtag.
func (p *parser) isComment(row *record) (bool, error) {
	if row.mark == 0 || p.dialect.fixedMarks {
		return row.remark, nil
	}
	amongIDs := strings.IndexByte(p.idMarks, row.mark) >= 0 && !row.remark
	switch {
	case amongIDs && row.line >= p.firstLine:
		return false, nil
	case row.remark || !p.looksLikeEdge(row):
		if len(row.cells) == p.width && row.line > p.firstLine && (p.dialect.separator != blanks || !row.remark) {
			p.warn(commentedRow, row.line, row.cells[0])
		}
		return true, nil
	case p.numericFirst && (row.line < p.firstLine || isNumber(bytes.TrimLeft(row.cells[0], string(row.mark)))):
		p.warn(commentedRow, row.line, row.cells[0])
		return true, nil
	case amongIDs || row.mark == '/' || row.cell(max(p.source, p.target))[0] == row.mark:
		return false, nil
	}
	return false, refuse("%s may start a comment or be an id: give --comment '%c' to skip such lines, or --comment none to read them",
		show(row.cells[0]), row.mark)
}

// isHeader reports whether a row repeats the header, as happens when files are joined.
func (p *parser) isHeader(row *record) bool {
	return len(p.header) > 0 && slices.EqualFunc(row.cells, p.header, func(a, b []byte) bool {
		return bytes.Equal(bytes.Trim(a, byteOrderMark+`"`), b)
	})
}

func (p *parser) edge(row *record) error {
	if row.err != nil {
		return row.err
	}
	timeCell := p.timeCell(row.cells, &p.joined)
	if len(row.cells) != p.width {
		if err := p.checkWidth(row.cells, timeCell); err != nil {
			return err
		}
	}
	source, err := p.end(row, p.source, 0)
	if err != nil {
		return err
	}
	target, err := p.end(row, p.target, 1)
	if err != nil {
		return err
	}
	ticks, decimals, err := p.times.parse(timeCell)
	if err != nil {
		return err
	}
	for i, column := range p.kept {
		if p.values[i], err = p.text(row.cell(column), row.line); err != nil {
			return err
		} else if len(p.values[i]) > feed.MaxField {
			return errLongField
		}
	}
	t, fits := p.align(ticks, decimals)
	if !fits {
		return errNoRoom(show(timeCell), max(decimals, p.batch.Decimals))
	}
	if n := len(timeCell); n > 4 && n <= len("1.23457E+09") && timeCell[n-4] == 'E' && isRounded(timeCell, 9) {
		p.warn(roundedTime, row.line, timeCell)
	}
	p.batch.Edges = append(p.batch.Edges, index.Edge{U: p.batch.Node(source), V: p.batch.Node(target), T: t})
	p.lines = append(p.lines, row.line)
	for i, value := range p.values {
		p.batch.Kept[i] = append(p.batch.Kept[i], string(value))
	}
	return nil
}

// checkWidth accepts a row of another width than the table's only if its cells cannot have slipped.
func (p *parser) checkWidth(cells [][]byte, timeCell []byte) error {
	last := slices.Max(p.time)
	longer := len(cells) > p.width
	switch {
	case !p.isText() && p.names != nil, longer && filled(cells) <= p.width:
		return nil
	case !longer && p.dialect.separator != blanks && len(cells) > max(p.source, p.target, last):
		return nil // empty fields at the end were left out
	case longer && p.dialect.separator == blanks && string(cells[p.width]) == "#":
		return nil // a comment follows
	case last > max(p.source, p.target) && !slices.ContainsFunc(p.kept, func(c int) bool { return longer && c > last }):
		// A date or Unix time in its place vouches for the cells before it.
		if n, ok := wholePart(timeCell); (ok && bandOf(n) != index.Step && !p.unixIDs) || p.times.isDate(timeCell) {
			return nil
		}
	}
	return fmt.Errorf("expected %d fields but found %d", p.width, len(cells))
}

var endNames, endPrefixes = [2]string{"source", "target"}, [2]string{"s:", "t:"}

// end returns the id of the source (side 0) or the target (side 1).
func (p *parser) end(row *record, column, side int) ([]byte, error) {
	id := row.cell(column)
	if column == 0 && p.isText() {
		id = bytes.TrimPrefix(id, []byte(byteOrderMark)) // as joining files leaves it
	}
	id, err := p.text(id, row.line)
	switch {
	case err != nil:
		return nil, err
	case len(id) == 0:
		return nil, fmt.Errorf("the %s is empty", endNames[side])
	case p.transcoded && bytes.ContainsRune(id, utf8.RuneError):
		return nil, fmt.Errorf("the %s %s is not valid in the file's encoding (see --encoding)", endNames[side], show(id))
	}
	if kind, odd := oddID(id); odd {
		p.warn(kind, row.line, id)
	}
	if prefix := endPrefixes[side]; p.bipartite && (!p.prefixed || !bytes.HasPrefix(id, []byte(prefix))) {
		p.ends[side] = append(append(p.ends[side][:0], prefix...), id...)
		id = p.ends[side]
	}
	if len(id) > feed.MaxID {
		return nil, fmt.Errorf("the %s %s is longer than the limit of %d bytes for an id", endNames[side], show(id), feed.MaxID)
	}
	return id, nil
}

// oddID reports whether an id shows signs of damage by the program that wrote it.
func oddID(id []byte) (warning, bool) {
	switch n := len(id); {
	case id[0] == '[' && id[n-1] == ']':
		return listID, n == 2 || bytes.ContainsAny(id, `"',`)
	case !isDigit(id[0]):
		return missingID, (n <= 4 && isMissing(id)) || sheetErrorAt(id) == n
	case n > 2 && id[n-2] == '.' && id[n-1] == '0':
		return floatID, isNumber(id)
	case n > 4 && id[n-3] == '+':
		if isRounded(id, 7) {
			return roundedID, true
		}
		return exponentID, isRounded(id, 0)
	}
	return 0, false
}

// isRounded reports whether a cell is a number such as 9.06E+17 with more than so many digits.
func isRounded(cell []byte, digits int) bool {
	d, ok := parseDecimal(cell, '.')
	if !ok {
		d, ok = parseDecimal(cell, ',')
	}
	return ok && d.point > digits
}

// isMissing reports whether a cell is how some program writes a missing value.
func isMissing(cell []byte) bool {
	switch string(cell) {
	case "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null", "None", `\N`:
		return true
	}
	return false
}

// text returns what a cell stands for: UTF-8, without the guard against spreadsheets.
func (p *parser) text(cell []byte, line int) ([]byte, error) {
	if !utf8.Valid(cell) {
		decoded, ok := fromWindows1252(cell)
		switch {
		case p.onlyUTF8:
			return nil, fmt.Errorf("%s is not valid UTF-8 (see --encoding)", show(cell))
		case !ok:
			return nil, refuse("%s is neither UTF-8 nor likely to be Windows-1252: give --encoding, such as windows-1251 or gbk", show(cell))
		}
		cell = decoded
		p.warn(westernText, line, cell)
	}
	if p.unescape && isEscaped(cell) {
		p.warn(escapedCell, line, cell)
		cell = cell[1:]
	}
	return cell, nil
}

// isEscaped reports whether a cell has an apostrophe in front so that spreadsheets do not evaluate it.
func isEscaped(cell []byte) bool {
	if len(cell) == 0 || cell[0] != '\'' {
		return false
	}
	rest := bytes.TrimLeft(cell, "'")
	return len(rest) > 0 && strings.IndexByte("=+-@", rest[0]) >= 0
}
