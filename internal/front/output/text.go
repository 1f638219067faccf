package output

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/kdelta-db/kdelta/index"
)

// appendExact appends a number, a time or a Δ as machine formats give it, and nothing for other kinds.
func appendExact(dst []byte, v Value, clock index.Clock) []byte {
	switch v.kind {
	case Int:
		return strconv.AppendInt(dst, v.integer(), 10)
	case Float:
		if size := math.Abs(v.float()); size != 0 && (size < 1e-6 || size >= 1e21) {
			return strconv.AppendFloat(dst, v.float(), 'e', -1, 64)
		}
		return strconv.AppendFloat(dst, v.float(), 'f', -1, 64)
	case Time:
		return clock.AppendTime(dst, v.time())
	case Delta:
		if clock.Decimals == 0 && v.delta() != index.Inf { // the usual case, without an allocation
			return strconv.AppendUint(dst, v.bits, 10)
		}
		return append(dst, clock.FormatDelta(v.delta())...)
	}
	return dst
}

// A style turns any value but a list into text.
type style func(Value, index.Clock) string

// exact is the style for programs.
func exact(v Value, clock index.Clock) string {
	if v.kind == Text {
		return v.text
	}
	return string(appendExact(nil, v, clock))
}

// human returns the style for people who read times in a zone. Nil means UTC.
func human(zone *time.Location) style {
	return func(v Value, clock index.Clock) string {
		switch v.kind {
		case Float:
			return rounded(v.float())
		case Time:
			return HumanTime(clock, v.time(), zone)
		case Delta:
			return clock.HumanDelta(v.delta())
		}
		return exact(v, clock)
	}
}

// HumanTime is [index.Clock.HumanTime] in a zone. Nil means UTC.
func HumanTime(clock index.Clock, t index.Time, zone *time.Location) string {
	date, ok := clock.Date(t)
	if !ok || zone == nil {
		return clock.HumanTime(t)
	}
	return date.In(zone).Format("2006-01-02 15:04:05.999999999")
}

// rounded returns x to four significant digits, or to all of its digits before the point.
func rounded(x float64) string {
	if size := math.Abs(x); size >= 1000 && size < 1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

// cell returns any value as one text. A list of one column reads "a b c", and a wider one
// "kind=core delta=60; kind=truss delta=60", without its nulls. An item that holds a space, a quote or a semicolon is
// quoted.
func (s style) cell(v Value, clock index.Clock) (string, error) {
	if v.kind != Nested {
		return s(v, clock), nil
	}
	var text strings.Builder
	columns, separator := v.list.Columns, ""
	err := v.list.each(func(row []Value) error {
		for i := range row {
			if row[i].kind == null && len(columns) > 1 {
				continue
			}
			item, err := s.cell(row[i], clock)
			if err != nil {
				return err
			}
			if item == "" || strings.ContainsFunc(item, endsItem) {
				item = `"` + strings.ReplaceAll(item, `"`, `""`) + `"`
			}
			if len(columns) > 1 {
				item = columns[i].Name + "=" + item
			}
			text.WriteString(separator + item)
			separator = " "
		}
		if len(columns) > 1 {
			separator = "; "
		}
		return nil
	})
	return text.String(), err
}

func endsItem(r rune) bool { return r == '"' || r == ';' || unicode.IsSpace(r) }

// Printable returns text that is safe to show on a terminal: control characters, those that change the
// direction of writing, and bytes that are not UTF-8 are spelled out, as in \x1b.
func Printable(text string) string {
	return spellOut(text, func(r rune) bool {
		return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	})
}

// spellOut replaces unfit characters and bytes that are not UTF-8 by Go's escapes. Unlike a replacement
// character, these keep different ids apart. Printable ASCII is always fit.
func spellOut(text string, unfit func(rune) bool) string {
	var spelled []byte
	done := 0
	for i, size := 0, 0; i < len(text); i += size {
		size = 1
		if ' ' <= text[i] && text[i] <= '~' {
			continue
		}
		var r rune
		r, size = utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size == 1 || unfit(r) {
			quoted := strconv.QuoteToASCII(text[i : i+size])
			spelled = append(append(spelled, text[done:i]...), quoted[1:len(quoted)-1]...)
			done = i + size
		}
	}
	if done == 0 {
		return text
	}
	return string(spelled) + text[done:]
}

// representable returns text without what a format cannot hold, and notes any change.
func (s *sink) representable(text string, unfit func(rune) bool) string {
	spelled := spellOut(text, unfit)
	if len(spelled) != len(text) {
		s.note(`some text has bytes that this format cannot hold, so they are spelled out, as in \xff; csv keeps them`)
	}
	return spelled
}

// validUTF8 returns text as JSON and Parquet can hold it.
func (s *sink) validUTF8(text string) string {
	return s.representable(text, func(rune) bool { return false })
}
