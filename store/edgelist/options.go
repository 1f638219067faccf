package edgelist

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/encoding"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/base/zone"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// Options settle what a file leaves open. Text fields hold the values of the command's flags as typed, and
// the zero value detects everything.
type Options struct {
	// Source, Target and Time give a column by its name or its number from 1.
	Source, Target, Time string
	// Keep lists further columns to store, each as COLUMN or NAME=COLUMN.
	Keep []string

	Bipartite bool // prefix sources with "s:" and targets with "t:"
	SkipBad   bool // count bad rows instead of stopping at the first
	Header    bool // the first row is a header, whatever it looks like
	NoHeader  bool // the first row is data, whatever it looks like
	Raw       bool // leave the apostrophes that guard cells against spreadsheets

	Format    string // --input-format: text, csv, tsv, json, jsonl, parquet or xlsx
	Separator string // the separator itself, or space, tab, comma, semicolon or bar
	Comment   string // the characters that start a comment line, or none
	Encoding  string // such as windows-1251, gbk or shift_jis
	Sheet     string // of a workbook, by name or number from 1
	Member    string // of a zip or tar archive

	DateOrder  string // dmy, mdy or ymd
	TimeLayout string // a strftime or Go layout, or excel, decimal-point or decimal-comma
	TimeUnit   string // s, ms, us, ns or step
	TimeRound  string // a number of decimals from 0 to 9, or s, ms, us or ns
	Zone       string // --tz: the zone of dates without an offset, such as Europe/Paris or +01:00

	// Stdin is read for the path "-". Nil means [os.Stdin].
	Stdin io.Reader
	// Note, if not nil, hears every guess and warning, one line each, on the goroutine that reads.
	Note func(string)
}

// Validate reports the first malformed option, in an error that matches store.ErrInvalid.
func (o Options) Validate() error {
	_, err := o.parse()
	return err
}

// settings are options in the form that the reader uses.
type settings struct {
	Options
	format       format
	dialect      dialect
	hasSeparator bool
	encoding     encoding.Encoding
	times        timeFormat // before any file has been seen
	unit         index.Unit
	hasUnit      bool
	roundUnit    index.Unit // Step where --time-round gives decimals
}

// A format is a family of files that one kind of table reads.
type format int

const (
	anyFormat format = iota
	textFormat
	jsonFormat
	parquetFormat
	xlsxFormat
)

func (o Options) parse() (*settings, error) {
	s := &settings{Options: o, times: timeFormat{orders: anyOrder, zone: time.UTC, decimals: index.MaxDecimals}}
	if o.Header && o.NoHeader {
		return nil, invalid.Errorf("--header contradicts --no-header")
	}
	for _, option := range []struct {
		flag, value string
		set         func(string) error
	}{
		{"--source", o.Source, checkColumn},
		{"--target", o.Target, checkColumn},
		{"--time", o.Time, checkColumn},
		{"--input-format", o.Format, s.setFormat},
		{"--separator", o.Separator, s.setSeparator},
		{"--comment", o.Comment, s.setComment},
		{"--encoding", o.Encoding, s.setEncoding},
		{"--date-order", o.DateOrder, s.setDateOrder},
		{"--time-layout", o.TimeLayout, s.times.setLayout},
		{"--time-unit", o.TimeUnit, s.setUnit},
		{"--time-round", o.TimeRound, s.setRounding},
		{"--tz", o.Zone, s.setZone},
	} {
		if option.value == "" {
			continue
		}
		if err := option.set(option.value); err != nil {
			return nil, invalid.Errorf("%s %q: %w", option.flag, option.value, err)
		}
	}
	var names []string
	for _, keep := range o.Keep {
		name, column := splitKeep(keep)
		if err := checkKeep(name, column, names); err != nil {
			return nil, invalid.Errorf("--keep %q: %w", keep, err)
		}
		names = append(names, name)
	}
	return s, nil
}

func checkColumn(column string) error {
	if n, err := strconv.Atoi(column); err == nil && n < 1 {
		return errors.New("columns count from 1")
	}
	return nil
}

// splitKeep splits [NAME=]COLUMN. Without a name, the column is its own.
func splitKeep(keep string) (name, column string) {
	if name, column, ok := strings.Cut(keep, "="); ok {
		return strings.TrimSpace(name), strings.TrimSpace(column)
	}
	return strings.TrimSpace(keep), strings.TrimSpace(keep)
}

func checkKeep(name, column string, taken []string) error {
	switch {
	case name == "" || column == "":
		return errors.New("give COLUMN or NAME=COLUMN")
	case feed.Reserved(name) || slices.Contains(taken, name):
		return fmt.Errorf("the name %q is taken: give another with --keep NAME=%s", name, column)
	}
	return checkColumn(column)
}

func (s *settings) setFormat(name string) error {
	switch strings.ToLower(name) {
	case "text", "txt", "csv":
		s.format = textFormat
	case "tsv":
		s.format, s.dialect.separator, s.hasSeparator = textFormat, "\t", true
	case "json", "jsonl", "ndjson":
		s.format = jsonFormat
	case "parquet":
		s.format = parquetFormat
	case "xlsx":
		s.format = xlsxFormat
	default:
		return errors.New("use text, csv, tsv, json, jsonl, parquet or xlsx")
	}
	return nil
}

func (s *settings) setSeparator(text string) error {
	switch strings.ToLower(text) {
	case " ", "space", "spaces", "whitespace":
		text = blanks
	case `\t`, "tab":
		text = "\t"
	case "comma":
		text = ","
	case "semicolon":
		text = ";"
	case "bar", "pipe":
		text = "|"
	}
	if strings.ContainsAny(text, "\"\r\n") || strings.ContainsFunc(text, isAlphanumeric) {
		return errors.New("use space, tab, comma, semicolon, bar, or punctuation other than a quote")
	}
	s.dialect.separator, s.hasSeparator = text, true
	return nil
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func (s *settings) setComment(text string) error {
	s.dialect.fixedMarks = true
	if strings.EqualFold(text, "none") {
		return nil
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || r > '~' || r == '"' || isAlphanumeric(r) }) {
		return errors.New("give the punctuation that starts a comment line, such as '#', or none")
	}
	s.dialect.marks = text
	return nil
}

func (s *settings) setEncoding(name string) (err error) {
	s.encoding, err = findEncoding(name)
	return err
}

func (s *settings) setDateOrder(name string) error {
	switch strings.ReplaceAll(strings.ToLower(name), "-", "") {
	case "dmy", "dayfirst":
		s.times.orders = dayFirst
	case "mdy", "monthfirst":
		s.times.orders = monthFirst
	case "ymd", "yearfirst":
		s.times.orders = yearFirst
	default:
		return errors.New("use dmy, mdy or ymd")
	}
	s.times.fixedOrder = true
	return nil
}

func (s *settings) setUnit(name string) (err error) {
	if s.unit, err = index.ParseUnit(strings.ToLower(name)); err != nil {
		return errors.New("use s, ms, us, ns or step")
	}
	s.hasUnit = true
	return nil
}

func (s *settings) setRounding(text string) error {
	s.times.round = true
	if n, err := strconv.Atoi(text); err == nil && 0 <= n && n <= index.MaxDecimals {
		s.times.decimals = n
		return nil
	}
	s.roundUnit, _ = index.ParseUnit(strings.TrimPrefix(strings.ToLower(text), "1"))
	if s.roundUnit == index.Step {
		return errors.New("give a number of decimals from 0 to 9, or s, ms, us or ns")
	}
	return nil
}

func (s *settings) setZone(name string) (err error) {
	s.times.zone, err = zone.Parse(name)
	return err
}
