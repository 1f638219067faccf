package edgelist

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/kdelta-db/kdelta/index"
)

// settleTimes works out how the file spells its times and converts them to the store's unit. To learn the
// order of day and month it may read ahead, and then returns the rows that it passed.
func (f *file) settleTimes(rows []record) (*spool, error) {
	l := &f.layout
	cells := make([][]byte, 0, len(rows))
	for _, row := range rows {
		if cell := l.timeCell(row.cells, nil); len(cell) > 0 {
			cells = append(cells, cell)
		}
	}
	if l.times.spelling == anySpelling {
		if err := f.findSpelling(cells); err != nil {
			return nil, err
		}
	}
	if err := f.clock.admit(&l.times, f.settings, cells); err != nil {
		return nil, err
	}
	if l.times.spelling != usualDates {
		return nil, nil
	}
	return f.findOrder(cells)
}

func (f *file) findSpelling(cells [][]byte) error {
	times := &f.layout.times
	dates, numbers := count(cells, times.isDate), count(cells, func(cell []byte) bool { return hasPoint(cell) || hasComma(cell) })
	if dates > numbers || (dates > 0 && dates == numbers && times.isDate(cells[0])) {
		times.spelling = usualDates
		return nil
	}
	onlyComma := count(cells, func(cell []byte) bool { return hasComma(cell) && !hasPoint(cell) })
	onlyPoint := count(cells, func(cell []byte) bool { return hasPoint(cell) && !hasComma(cell) })
	plain := keep(cells, isNumber)
	switch {
	case onlyComma > 0 && onlyPoint == 0:
		times.spelling = decimalComma
		f.note("times are written as in 1.234,5; --time-layout overrides that")
	case onlyPoint > 0 && onlyComma == 0 && len(plain) < numbers:
		times.spelling = decimalPoint
		f.note("times are written as in 1,234.5; --time-layout overrides that")
	default:
		times.spelling = plainNumbers
	}
	if i := slices.IndexFunc(plain, func(cell []byte) bool { return slices.Contains(cell, '.') }); i >= 0 && onlyComma+onlyPoint == 0 {
		// Semicolons come from places where the point sets off thousands.
		if f.layout.dialect.separator == ";" {
			return errUnclearMark(plain[i])
		}
		if slices.ContainsFunc(plain, func(cell []byte) bool { return !slices.Contains(cell, '.') }) {
			f.note("the point in times such as %s is a decimal point; --time-layout decimal-comma makes it set off thousands", plain[i])
		}
	}
	return f.findNumberDates(plain)
}

// findNumberDates looks for dates that are written as numbers. Read as numbers, they would give distances
// that are wrong but plausible.
func (f *file) findNumberDates(cells [][]byte) error {
	if len(cells) == 0 || f.hasUnit || (f.clock.settled && f.clock.unit == index.Step) {
		return nil
	}
	name := normalize(f.layout.name(f.layout.time[0]))
	expected := strings.Contains(name, "date") || f.clock.dates
	if n := len(cells[0]); count(cells, isCompactDate) == len(cells) {
		strftime := "%Y%m%d%H%M%S"[:n-2]
		if !expected && name != "day" {
			return fmt.Errorf("times such as %s may be dates: give --time-layout %s if they are, or else --time-unit", cells[0], strftime)
		}
		f.layout.times.spelling, f.layout.times.layout = layoutDates, compactLayout[:n]
		f.note("times such as %s are dates (%s); --time-unit reads them as numbers", cells[0], strftime)
	} else if (expected || slices.ContainsFunc(cells, isTooFine)) && count(cells, isSerialDate) == len(cells) {
		return fmt.Errorf("times such as %s may be a spreadsheet's numbers for dates: give --time-layout excel if they are, or else --time-unit", cells[0])
	}
	return nil
}

func isTooFine(cell []byte) bool {
	d, _ := parseDecimal(cell, '.')
	return d.n-d.point > index.MaxDecimals
}

const compactLayout = "20060102150405"

// isCompactDate reports whether a cell is a date of these centuries without separators, such as 20210304.
func isCompactDate(cell []byte) bool {
	if n := len(cell); n < 8 || n > len(compactLayout) || n%2 != 0 || string(cell[:2]) < "18" || string(cell[:2]) > "20" {
		return false
	}
	t, err := time.Parse(compactLayout[:len(cell)], string(cell))
	return err == nil && (len(cell) == 8 || t.Year() >= 1970) // 18… in ten digits is a Unix time of today
}

// The numbers that spreadsheets have for the years 1980 to 2049.
const firstSerial, lastSerial = 29221, 54788

func isSerialDate(cell []byte) bool {
	days, ok := wholePart(cell)
	return ok && firstSerial <= days && days <= lastSerial
}

// findOrder narrows the order of day and month by the sample and, if that leaves several, by the rows after
// it. If several are left at the end, the first ambiguous date is refused when it is parsed.
func (f *file) findOrder(cells [][]byte) (ahead *spool, err error) {
	times := &f.layout.times
	var witness string
	var loose, shortYear, local bool
	settles := func(cell []byte) bool {
		d, ok := scanDate(cell)
		loose, shortYear, local = loose || (ok && d.loose), shortYear || (ok && d.shortYear), local || (ok && !d.hasOffset)
		if left := times.orders & d.orders; ok && d.loose && left != 0 && left != times.orders {
			times.orders, witness = left, string(cell)
		}
		return times.orders.single()
	}
	for _, cell := range cells {
		settles(cell)
	}
	if loose && !times.orders.single() {
		ahead, err = readAhead(f.table, func(row record) bool {
			return !row.remark && settles(f.layout.timeCell(row.cells, nil))
		})
	}
	if witness != "" && times.orders.single() {
		first := map[order]string{dayFirst: "day", monthFirst: "month", yearFirst: "year"}[times.orders]
		f.note("dates have the %s first, as %s shows", first, show(witness))
	}
	if shortYear {
		f.note("years of two digits are taken to lie in 1969 to 2068")
	}
	if local && f.Zone == "" {
		f.note("dates without an offset are taken as UTC; --tz gives another zone")
	}
	return ahead, err
}

func count[T any](items []T, match func(T) bool) (n int) {
	for _, item := range items {
		if match(item) {
			n++
		}
	}
	return n
}
