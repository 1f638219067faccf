package edgelist

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A layout is all that has been settled about a file before its rows are parsed.
type layout struct {
	dialect    dialect // of text; other formats have no separator
	transcoded bool    // the text was not in UTF-8
	onlyUTF8   bool    // an option rules out guessing an encoding
	unescape   bool

	width     int
	names     []string // of the columns; nil without a header
	header    [][]byte // the header's own cells
	firstLine int      // of the first row that is data beyond doubt

	source, target int
	time           []int // one column, or a date and its time of day
	kept           []int
	times          timeFormat

	bipartite    bool
	prefixed     bool   // the ids have their prefixes already
	idMarks      string // the comment marks that ids start with
	numericFirst bool   // the first column holds only numbers
	unixIDs      bool   // some ids look like Unix times
}

func (l *layout) isText() bool { return l.dialect.separator != "" }

func (l *layout) name(column int) string {
	if column < len(l.names) {
		return l.names[column]
	}
	return ""
}

// describe returns a column as notes give it.
func (l *layout) describe(column int) string {
	if name := l.name(column); name != "" {
		return show(name)
	}
	return "column " + strconv.Itoa(column+1)
}

// timeCell returns the text of a row's time. It joins several cells in scratch, which may be nil.
func (l *layout) timeCell(cells [][]byte, scratch *[]byte) []byte {
	cell := cellAt(cells, l.time[0])
	if len(l.time) == 1 {
		// Gephi writes the times of an edge as <[1.0]> or <[1.0, 2.0]>.
		if n := len(cell); n > 4 && cell[0] == '<' && cell[1] == '[' && string(cell[n-2:]) == "]>" && !bytes.ContainsAny(cell, ",;") {
			return cell[2 : n-2]
		}
		return cell
	}
	if scratch == nil {
		scratch = new([]byte)
	}
	*scratch = append((*scratch)[:0], cell...)
	for _, column := range l.time[1:] {
		*scratch = append(append(*scratch, ' '), cellAt(cells, column)...)
	}
	return *scratch
}

// looksLikeEdge reports whether a row has two ends and a time.
func (l *layout) looksLikeEdge(row *record) bool {
	return row.err == nil && len(row.cell(l.source)) > 0 && len(row.cell(l.target)) > 0 &&
		l.times.isTime(l.timeCell(row.cells, nil))
}

// findLayout settles the header and the columns. It returns the sample from below the header, and those of
// its rows that are regular enough to base guesses on.
func (f *file) findLayout(sample []record) (body, rows []record, err error) {
	l := &f.layout
	l.unescape = l.isText() && l.dialect.separator != blanks && !f.Raw
	named, isNamed := f.table.(namedTable)
	if isNamed {
		l.names, f.sawTable = slices.Clone(named.names()), true
	}
	if body = sample; l.names == nil {
		body = f.findHeader(sample)
	} else {
		l.width = len(l.names)
	}
	if !slices.ContainsFunc(body, func(row record) bool { return !row.remark }) {
		f.sawTable = f.sawTable || l.names != nil
		return nil, nil, nil
	}
	f.sawTable = true
	if rows = l.regularRows(body); len(rows) == 0 {
		if i := slices.IndexFunc(body, func(row record) bool { return row.mark == 0 && row.err != nil }); i >= 0 {
			return nil, nil, f.rowError(body[i].line, body[i].err)
		}
	}
	kind := konectKind(sample)
	if err := f.findColumns(rows, kind != ""); err != nil {
		if _, isJSON := f.table.(*jsonTable); isJSON && len(body) == 1 && holdsTable(l.names, body[0]) {
			err = errors.New(`it is one JSON document that holds a table: write an object for each edge, as pandas does with orient="records"`)
		}
		return nil, nil, err
	}
	if err := f.findKept(); err != nil {
		return nil, nil, err
	}
	if isNamed {
		named.narrow(slices.Concat([]int{l.source, l.target}, l.time, l.kept))
	}
	f.noteColumns()
	f.findMarks(body, rows)
	return body, rows, f.findSides(rows, kind == "bip")
}

// regularRows returns the rows that have the table's shape. Lines that may be comments count only where
// they are the rule.
func (l *layout) regularRows(body []record) []record {
	isRegular := func(row record) bool {
		return !row.remark && row.err == nil && (len(row.cells) == l.width || (l.dialect.separator != blanks && filled(row.cells) <= l.width))
	}
	if !slices.ContainsFunc(body, func(row record) bool { return row.mark != 0 || !isRegular(row) }) {
		return body
	}
	var plain, marked []record
	for _, row := range body {
		switch {
		case !isRegular(row):
		case row.mark == 0:
			plain = append(plain, row)
		case slices.ContainsFunc(row.cells, l.times.isTime):
			marked = append(marked, row)
		}
	}
	if len(marked) > len(plain) {
		return slices.SortedFunc(slices.Values(append(plain, marked...)), func(a, b record) int { return a.line - b.line })
	}
	return plain
}

// konectKind returns "sym", "asym" or "bip" if the file starts with the header of the KONECT collection.
func konectKind(sample []record) string {
	if words := strings.Fields(strings.TrimLeft(string(sample[0].text), "%")); sample[0].mark == '%' && len(words) > 0 &&
		slices.Contains([]string{"sym", "asym", "bip"}, words[0]) {
		return words[0]
	}
	return ""
}

func (f *file) noteColumns() {
	l := &f.layout
	var guesses, times []string
	if l.isText() && !f.hasSeparator {
		guesses = append(guesses, "fields are separated by "+separatorName(l.dialect.separator))
	}
	for _, column := range l.time {
		times = append(times, l.describe(column))
	}
	if f.Source == "" || f.Target == "" || f.Time == "" || len(times) > 1 {
		guesses = append(guesses, fmt.Sprintf("source is %s, target is %s, time is %s",
			l.describe(l.source), l.describe(l.target), strings.Join(times, " with ")))
	}
	if len(guesses) > 0 {
		f.note("%s", strings.Join(guesses, "; "))
	}
}

// findKept finds the columns to keep. The first file names those that are given by number.
func (f *file) findKept() error {
	var names []string
	for _, keep := range f.Keep {
		name, ref := splitKeep(keep)
		if slices.Contains(f.layout.names, keep) {
			name, ref = keep, keep
		}
		column, err := f.layout.find("--keep", ref)
		if err != nil {
			return err
		}
		if _, err := strconv.Atoi(name); err == nil && name == ref {
			if name = f.layout.name(column); name == "" {
				name = "column" + strconv.Itoa(column+1)
			}
		}
		if err := checkKeep(name, ref, names); err != nil && f.keptNames == nil {
			return err
		}
		names, f.layout.kept = append(names, name), append(f.layout.kept, column)
	}
	if f.keptNames == nil {
		f.keptNames = names
	}
	return nil
}

// findMarks works out whether lines that start with a comment mark are rows, as they are among hashtags.
func (f *file) findMarks(body, rows []record) {
	l := &f.layout
	l.unixIDs = slices.ContainsFunc(rows, func(row record) bool { return isUnixTime(row.cell(l.source)) || isUnixTime(row.cell(l.target)) })
	l.numericFirst = slices.ContainsFunc(rows, func(row record) bool { return row.mark == 0 }) &&
		!slices.ContainsFunc(rows, func(row record) bool { return row.mark == 0 && !isNumber(row.cell(0)) })
	for _, mark := range []byte("#%/") {
		marked := count(body, func(row record) bool { return row.mark == mark && !row.remark && l.looksLikeEdge(&row) })
		inIDs := slices.ContainsFunc(rows, func(row record) bool {
			starts := func(column int) bool {
				return (column > 0 || row.mark == 0) && bytes.HasPrefix(row.cell(column), []byte{mark}) && sheetErrorAt(row.cell(column)) == 0
			}
			return starts(l.source) || starts(l.target)
		})
		if inIDs || (2*marked > len(rows) && !l.numericFirst && slices.ContainsFunc(rows, func(row record) bool { return row.mark == mark })) {
			if l.idMarks += string(mark); marked > 0 {
				f.note("lines that start with %c are read as rows, since ids do; --comment '%[1]c' skips them", mark)
			}
		}
	}
}

// findSides settles whether the two ends are different kinds of node.
func (f *file) findSides(rows []record, declared bool) error {
	l := &f.layout
	if declared && !f.bipartite {
		if f.clock.settled {
			return errors.New("its header says that it is bipartite, but the edges before it are not: ingest it into a new store, with --bipartite")
		}
		f.bipartite = true
		f.note("its header says that it is bipartite, so ids get the prefixes s: and t:")
	}
	if !f.bipartite && isTwoMode(l.name(l.source), l.name(l.target)) {
		f.note("warning: %s and %s with the same id are one node; --bipartite keeps them apart", l.describe(l.source), l.describe(l.target))
	}
	l.bipartite = f.bipartite
	l.prefixed = l.bipartite && !f.Raw && len(rows) > 0 && !slices.ContainsFunc(rows, func(row record) bool {
		return !bytes.HasPrefix(row.cell(l.source), []byte(endPrefixes[0])) || !bytes.HasPrefix(row.cell(l.target), []byte(endPrefixes[1]))
	})
	if l.prefixed {
		f.note("ids have the prefixes s: and t: already; --raw adds them again")
	}
	return nil
}
