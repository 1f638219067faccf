package edgelist

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// A spelling is the way in which a column writes its times.
type spelling uint8

const (
	anySpelling  spelling = iota
	plainNumbers          // 1234.5
	decimalPoint          // 1,234.5
	decimalComma          // 1.234,5
	usualDates            // whatever scanDate reads
	layoutDates           // as timeFormat.layout says
	serialDates           // a spreadsheet's count of days
)

// A timeFormat turns the cells of one file's time column into ticks of the store's unit.
type timeFormat struct {
	spelling   spelling
	layout     string
	orders     order // those that the file's dates can have
	fixedOrder bool  // by an option, not by the rows
	zone       *time.Location

	shift    int // a time in the file, times 10^shift, is in the store's unit
	decimals int // the most that a time may have
	round    bool
}

func (f *timeFormat) hasDates() bool { return f.spelling >= usualDates }

// parse returns the time in a cell as a count of 10^−decimals, with the fewest decimals that hold it.
func (f *timeFormat) parse(cell []byte) (ticks int64, decimals int, err error) {
	if len(cell) == 0 {
		return 0, 0, errors.New("the time is empty")
	}
	if bytes.HasPrefix(cell, []byte("<[")) {
		return 0, 0, refuse("the time %s is an interval or a list: an edge has one time, so write a row for each", show(cell))
	}
	var d decimal
	if f.hasDates() {
		instant, err := f.instant(cell)
		if err != nil {
			return 0, 0, err
		}
		if instant.Nanosecond() == 0 && f.shift == 0 && f.decimals >= 0 {
			return instant.Unix(), 0, nil
		}
		d = instantDecimal(instant.Unix(), instant.Nanosecond())
	} else if d, err = f.number(cell); err != nil {
		return 0, 0, err
	}
	d.point += f.shift
	if ticks, decimals, err = d.ticks(f.decimals, f.round); err != nil {
		return 0, 0, refuse("the time %s %w", show(cell), err)
	}
	return ticks, decimals, nil
}

func (f *timeFormat) number(cell []byte) (decimal, error) {
	mark := byte('.')
	if f.spelling == decimalComma {
		mark = ','
	}
	d, ok := parseSpelled(cell, mark)
	switch {
	case f.spelling == plainNumbers && bytes.IndexByte(cell, ',') >= 0 && (ok || hasComma(cell)):
		return d, errUnclearMark(cell)
	case ok:
		return d, nil
	case isClock(cell):
		return d, fmt.Errorf("the time %s is a time of day: it needs a date, in this column or the one before", show(cell))
	case f.isDate(cell):
		return d, fmt.Errorf("the time %s is a date, but other rows have numbers", show(cell))
	}
	return d, fmt.Errorf("the time %s is not a number or a known kind of date (see --time and --time-layout)", show(cell))
}

func errUnclearMark(cell []byte) error {
	return refuse("the time %s could have decimals or thousands: give --time-layout decimal-point or decimal-comma", show(cell))
}

func (f *timeFormat) instant(cell []byte) (time.Time, error) {
	switch f.spelling {
	case layoutDates:
		return f.byLayout(cell)
	case serialDates:
		days, err := strconv.ParseFloat(strings.Replace(string(cell), ",", ".", 1), 64)
		t, ok := serialDate(days)
		if err != nil || !ok {
			return t, fmt.Errorf("the time %s is not a spreadsheet's number for a date", show(cell))
		}
		return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), f.zone), nil
	}
	d, ok := scanDate(cell)
	switch {
	case ok:
		return f.resolve(&d, cell)
	case isNumber(cell):
		return time.Time{}, fmt.Errorf("the time %s is a number, but other rows have dates", show(cell))
	}
	return time.Time{}, fmt.Errorf("the time %s is not a valid date of a known kind (see --time-layout)", show(cell))
}

// resolve gives a date its order and its zone.
func (f *timeFormat) resolve(d *date, cell []byte) (time.Time, error) {
	orders := d.orders
	if d.loose {
		orders &= f.orders
	}
	if orders == 0 && f.fixedOrder {
		return time.Time{}, fmt.Errorf("the time %s is not a date in the order that --date-order gives", show(cell))
	} else if orders == 0 {
		return time.Time{}, refuse("the date %s has day and month in another order than other rows: give --date-order dmy or mdy", show(cell))
	}
	year, month, day := d.day(orders & -orders)
	for rest := orders & (orders - 1); rest != 0; rest &= rest - 1 {
		if y, m, dd := d.day(rest & -rest); y != year || m != month || dd != day {
			return time.Time{}, refuse("the date %s is ambiguous, and no row settles the order: give --date-order dmy, mdy or ymd", show(cell))
		}
	}
	if d.hasOffset {
		return time.Date(year, time.Month(month), day, 0, 0, d.seconds-d.offset, d.nanos, time.UTC), nil
	}
	t := time.Date(year, time.Month(month), day, 0, 0, d.seconds, d.nanos, f.zone)
	if d.zone == nil {
		return t, nil
	}
	// When clocks go back, the abbreviation tells the two readings of an hour apart.
	_, offset := t.Zone()
	for _, near := range []time.Duration{0, -time.Hour, time.Hour} {
		if name, nearOffset := t.Add(near).Zone(); name == string(d.zone) {
			return t.Add(time.Duration(offset-nearOffset) * time.Second), nil
		}
	}
	return t, errUnknownZone(cell)
}

func errUnknownZone(cell []byte) error {
	return fmt.Errorf("the time %s has a zone that is known only where it is used: give that place with --tz, such as Europe/Paris", show(cell))
}

func (f *timeFormat) byLayout(cell []byte) (time.Time, error) {
	t, err := time.ParseInLocation(f.layout, string(cell), f.zone)
	if err != nil {
		return t, fmt.Errorf("the time %s does not match --time-layout", show(cell))
	}
	// Package time takes an abbreviation that it does not know for UTC.
	name, offset := t.Zone()
	if t.Location() != f.zone && offset == 0 && name != "" && name != "UTC" && name != "GMT" && !strings.Contains(f.layout, "07") {
		return t, errUnknownZone(cell)
	}
	return t, nil
}

// serialDate converts a spreadsheet's count of days, to the millisecond, which is all that it holds.
func serialDate(days float64) (time.Time, bool) {
	const unixEpoch, year10000, march1900 = 25569, 2958466, 61
	if !(days >= 0 && days < year10000) {
		return time.Time{}, false
	}
	if days < march1900 {
		days++ // spreadsheets count a 29 February 1900
	}
	return time.UnixMilli(int64(math.Round((days - unixEpoch) * 86400e3))).UTC(), true
}

// isTime reports whether a cell could be a time in any spelling that is still possible.
func (f *timeFormat) isTime(cell []byte) bool {
	return hasPoint(cell) || f.isDate(cell) || hasComma(cell)
}

func (f *timeFormat) isDate(cell []byte) bool {
	if f.spelling == layoutDates {
		if _, err := time.Parse(f.layout, string(cell)); err == nil {
			return true
		}
	}
	_, ok := scanDate(cell)
	return ok
}

// setLayout takes the value of --time-layout.
func (f *timeFormat) setLayout(layout string) (err error) {
	switch strings.ToLower(layout) {
	case "excel":
		f.spelling = serialDates
	case "decimal-comma":
		f.spelling = decimalComma
	case "decimal-point":
		f.spelling = decimalPoint
	default:
		f.spelling, f.layout = layoutDates, layout
		if strings.Contains(layout, "%") {
			f.layout, err = fromStrftime(layout)
		}
		if err == nil && !strings.Contains(f.layout, "06") {
			err = errors.New("give a layout with a year, such as %d/%m/%Y or 02/01/2006, or excel, decimal-point or decimal-comma")
		}
	}
	return err
}

// fromStrftime translates a strftime layout into one for package time.
func fromStrftime(layout string) (string, error) {
	// Package time reads a fraction after the seconds unasked.
	layout = strings.NewReplacer("%%", "%%", ".%f", "", ",%f", "", "%-", "%", "%:z", "%:").Replace(layout)
	directives := map[byte]string{
		'Y': "2006", 'y': "06", 'm': "1", 'd': "2", 'e': "_2", 'j': "002", 'b': "Jan", 'h': "Jan", 'B': "January",
		'a': "Mon", 'A': "Monday", 'H': "15", 'I': "3", 'M': "04", 'S': "05", 'p': "PM", 'z': "Z0700", ':': "Z07:00",
		'Z': "MST", 'F': "2006-01-02", 'D': "01/02/06", 'T': "15:04:05", 'R': "15:04", '%': "%",
	}
	var out strings.Builder
	for i := 0; i < len(layout); i++ {
		if isDigit(layout[i]) {
			return "", errors.New("a layout with % cannot hold digits")
		} else if layout[i] != '%' {
			out.WriteByte(layout[i])
			continue
		}
		if i++; i == len(layout) || directives[layout[i]] == "" {
			return "", fmt.Errorf("%s is not a known directive", layout[i-1:min(i+1, len(layout))])
		}
		// A number may lack its leading zero, unless it touches another or follows a "_", which is Go's padding.
		part := directives[layout[i]]
		touches := (i >= 3 && layout[i-3] == '%') || (i >= 2 && layout[i-2] == '_') || strings.HasPrefix(layout[i+1:], "%")
		if len(part) == 1 && part != "%" && touches {
			out.WriteByte('0')
		}
		out.WriteString(part)
	}
	return out.String(), nil
}
