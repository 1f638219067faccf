package edgelist

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// findHeader sets the table's width and its columns' names, if it has any, and returns the rows below them.
//
// The data starts for certain at the first row that has a time or number wherever most rows do. A row above
// that is a header or a title only if it could not be a damaged row of data, which must be reported.
func (f *file) findHeader(sample []record) []record {
	l := &f.layout
	start, timed := l.findData(sample)
	var first record
	if start < len(sample) {
		first = sample[start]
		l.firstLine = first.line
	}
	if f.NoHeader {
		return sample
	}
	if start < len(sample) && bytes.HasPrefix(sample[0].text, []byte("%%MatrixMarket")) {
		f.note("line %d gives the size of a matrix, and is skipped; --no-header reads it", first.line)
		return sample[start+1:]
	}
	at, names := f.namedHeader(sample[:start], first)
	if at < 0 && len(timed) > 0 {
		at, names = l.wordyHeader(sample, start, timed)
	}
	if at < 0 && f.Header {
		if at = slices.IndexFunc(sample, func(row record) bool { return !row.remark && len(row.cells) >= l.width-1 }); at >= 0 {
			names = l.namesIn(sample[at].cells, first)
		}
	}
	if top := slices.IndexFunc(sample, func(row record) bool { return row.mark == 0 }); at < 0 && top >= 0 && l.isNumbering(sample[top:]) {
		f.note("line %d only numbers the columns, and is skipped; --no-header reads it", sample[top].line)
		return sample[top+1:]
	}
	if at < 0 {
		titles := 0
		for len(timed) > 0 && titles < start && l.isTitle(sample[titles], sample[start:]) {
			titles++
		}
		f.noteTitles(sample[:titles])
		return sample[titles:]
	}
	f.noteTitles(sample[:at])
	body := sample[at+1:]
	if len(names) == l.width-1 && hasRowNames(body, l.width) {
		names = slices.Insert(names, 0, "")
	}
	if last := len(names) - 1; last > 0 && l.width > len(names)+1 && f.knownNames(names[:last]) >= 3 && f.knownNames(names[last:]) == 0 {
		names = append(names, make([]string, l.width-len(names))...) // the last name stands for a list of features
	}
	l.names, l.header, l.width = names, sample[at].cells, len(names)
	return body
}

func (f *file) noteTitles(rows []record) {
	titles := keep(rows, func(row record) bool { return row.mark == 0 })
	if len(titles) == 1 {
		f.note("line %d is skipped as a title", titles[0].line)
	} else if len(titles) > 1 {
		f.note("lines %d to %d are skipped as a title", titles[0].line, titles[len(titles)-1].line)
	}
}

// findData sets the width to the commonest among rows with a time. It returns the columns in which most of
// those rows have one, and the first row that has one in them all.
func (l *layout) findData(sample []record) (start int, timed []int) {
	const enough = 1000
	var rows []record
	for _, accept := range []func(record) bool{
		func(row record) bool { return len(row.cells) >= 3 && slices.ContainsFunc(row.cells, l.times.isTime) },
		func(row record) bool { return row.mark == 0 },
	} {
		for _, row := range sample {
			if len(rows) < enough && !row.remark && row.err == nil && accept(row) {
				rows = append(rows, row)
			}
		}
		if len(rows) > 0 {
			break
		}
	}
	if plain := keep(rows, func(row record) bool { return row.mark == 0 }); 2*len(plain) >= len(rows) {
		rows = plain
	}
	widths := map[int]int{}
	for _, row := range rows {
		n := len(row.cells)
		if widths[n]++; !l.isText() {
			l.width = max(l.width, n) // a sheet leaves out the empty cells at the end
		} else if widths[n] > widths[l.width] {
			l.width = n
		}
	}
	for column := range l.width {
		if 2*count(rows, func(row record) bool { return l.times.isTime(row.cell(column)) }) > len(rows) {
			timed = append(timed, column)
		}
	}
	for _, marked := range []bool{false, true} {
		for i, row := range sample {
			if len(timed) > 0 && !row.remark && (row.mark != 0) == marked &&
				!slices.ContainsFunc(timed, func(column int) bool { return !l.times.isTime(row.cell(column)) }) {
				return i, timed
			}
		}
	}
	return len(sample), timed
}

// namedHeader returns the row, commented or not, with the most names that are usual or given by options.
func (f *file) namedHeader(rows []record, first record) (at int, names []string) {
	l := &f.layout
	at, best := -1, 0
	for i, row := range rows {
		for _, cells := range l.readings(row) {
			candidate := l.namesIn(cells, first)
			known := f.knownNames(candidate)
			tooWide := l.dialect.separator == blanks && len(candidate) > l.width
			if known < 2 || (first.cells != nil && (tooWide || (row.mark != 0 && len(candidate) != l.width))) {
				continue
			}
			if known < 3 && slices.ContainsFunc(cells, l.times.isTime) {
				continue // a damaged row between the nodes u and v
			}
			if score := 2*known + boolToInt(row.mark == 0); score > best {
				at, names, best = i, candidate, score
			}
		}
	}
	return at, names
}

// readings returns the ways in which a row can be split into names. A comment need not use the separator
// of the data, and may start with a label such as "Columns:".
func (l *layout) readings(row record) [][][]byte {
	if row.mark == 0 {
		return [][][]byte{row.cells}
	}
	text := bytes.TrimLeft(row.text, string(row.mark)+" \t")
	texts := [][]byte{text}
	if _, rest, ok := bytes.Cut(text, []byte(":")); ok {
		texts = [][]byte{rest, text}
	}
	var readings [][][]byte
	for _, text := range texts {
		for _, separator := range []string{l.dialect.separator, ",", "\t", blanks} {
			split, _, _ := newSplitter(dialect{separator: separator, fixedMarks: true}).split(text, true)
			readings = append(readings, split.cells)
		}
	}
	if l.dialect.separator != blanks {
		readings = append(readings, row.cells) // a first column called #
	}
	return readings
}

// knownNames counts the roles that names fill. A name that an option gives is proof by itself.
func (f *file) knownNames(names []string) (n int) {
	for _, role := range []func(string) bool{isSourceName, isTargetName, func(name string) bool { return timeRank(name) > 0 }} {
		n += boolToInt(slices.ContainsFunc(names, role))
	}
	for _, given := range []string{f.Source, f.Target, f.Time} {
		if given != "" && !isNumber([]byte(given)) && len(matchName(names, given)) > 0 {
			n += 2
		}
	}
	return n
}

// wordyHeader returns the last row above the data that has a word for each column.
func (l *layout) wordyHeader(sample []record, start int, timed []int) (at int, names []string) {
	for at := start - 1; at >= 0 && start < len(sample); at-- {
		row := sample[at]
		names := l.namesIn(row.cells, sample[start])
		if len(names) == l.width-1 && hasRowNames(sample[start:], l.width) {
			timed = nil
		} else if len(names) != l.width && (l.dialect.separator == blanks || len(names) < filled(sample[start].cells)) {
			continue
		}
		if row.mark == 0 && l.isWordy(row, sample[start:], timed) {
			return at, names
		}
	}
	return -1, nil
}

// isTitle reports whether a row above data without a header can be passed over.
func (l *layout) isTitle(row record, data []record) bool {
	if row.mark != 0 {
		return row.remark || len(row.cells) != l.width
	}
	return (len(row.cells) != l.width || filled(row.cells) == 1) && l.isWordy(row, data, nil)
}

// isWordy reports whether a row is too unlike the data to be a damaged part of it: it has no time, none of
// the data's values, and a word in each of the timed columns but the first, which may number the rows.
func (l *layout) isWordy(row record, data []record, timed []int) bool {
	if row.err != nil || slices.ContainsFunc(row.cells, l.times.isTime) {
		return false
	}
	for _, column := range timed {
		if cell := row.cell(column); (column > 0 || len(cell) > 0) && len(row.cells) >= l.width && (isMissing(cell) || isDigit(cell[0])) {
			return false
		}
	}
	words := map[string]bool{}
	for _, cell := range row.cells {
		words[string(cell)] = len(cell) > 0
	}
	return !slices.ContainsFunc(data, func(other record) bool {
		return slices.ContainsFunc(other.cells, l.times.isTime) &&
			slices.ContainsFunc(other.cells, func(cell []byte) bool { return words[string(cell)] })
	})
}

// namesIn returns the names in a header's cells. Where spaces split the date-times of the first row of data,
// it adds empty names for their later parts.
func (l *layout) namesIn(cells [][]byte, first record) []string {
	names := l.namesAbove(cells, first.cells)
	if len(names) < len(first.cells)-1 && hasRowNames([]record{first}, len(first.cells)) {
		if shifted := l.namesAbove(cells, first.cells[1:]); len(shifted) == len(first.cells)-1 {
			return shifted
		}
	}
	return names
}

func (l *layout) namesAbove(cells, data [][]byte) (names []string) {
	for i, cell := range cells {
		if decoded, ok := fromWindows1252(cell); ok && !utf8.Valid(cell) {
			cell = decoded
		}
		if l.unescape && isEscaped(cell) {
			cell = cell[1:]
		}
		names = append(names, strings.TrimSpace(string(cell)))
		if l.dialect.separator == blanks {
			parts := dateParts(data, len(names)-1)
			missing := len(data) - len(names) - len(cells[i+1:])
			names = append(names, make([]string, max(0, min(parts-1, missing)))...)
		}
	}
	return names
}

// dateParts returns how many cells, from column on, make up one date-time: a date, a time of day, and words
// such as PM or +0100. It is 1 for anything else.
func dateParts(cells [][]byte, column int) int {
	if d, ok := scanDate(cellAt(cells, column)); !ok || d.hasClock || !isClock(cellAt(cells, column+1)) {
		return 1
	}
	n := 2
	for isClockSuffix(cellAt(cells, column+n)) {
		n++
	}
	return n
}

// hasRowNames reports whether the first column numbers the rows, as in R's tables, whose header leaves it out.
func hasRowNames(rows []record, width int) bool {
	last := 0
	for _, row := range rows {
		if row.mark != 0 || len(row.cells) != width {
			continue
		}
		n, err := strconv.Atoi(string(row.cells[0]))
		if err != nil || n <= last || filled(row.cells) < width-1 {
			return false
		}
		last = n
	}
	return slices.ContainsFunc(rows, func(row record) bool { return filled(row.cells) == width })
}

// isNumbering reports whether the first row is 0,1,2…, as pandas heads unnamed columns, above rows whose
// times show that it is no edge.
func (l *layout) isNumbering(rows []record) bool {
	if len(rows) < 2 || len(rows[0].cells) < 3 || l.dialect.separator == blanks {
		return false
	}
	cells := rows[0].cells
	if len(cells[0]) == 0 {
		cells = cells[1:]
	}
	for i, cell := range cells {
		if string(cell) != strconv.Itoa(i) {
			return false
		}
	}
	return slices.ContainsFunc(rows[1].cells, isUnixTime) || slices.ContainsFunc(rows[1].cells, l.times.isDate)
}

func boolToInt(b bool) int {
	if b {
		return 1
	}
	return 0
}
