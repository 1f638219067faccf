package output

import "github.com/kdelta-db/kdelta/index"

type jsonWriter struct {
	*sink
	clock index.Clock
}

// writeJSON writes one object on each line and, if array is set, brackets and commas around them.
func writeJSON(out *sink, t *Table, array bool) error {
	before, between, after, empty := "", "\n", "\n", ""
	if array {
		before, between, after, empty = "[\n", ",\n", "\n]\n", "[]\n"
	}
	j := jsonWriter{out, t.Clock}
	keys, last := j.keys(t.Columns), empty
	err := t.each(func(row []Value) error {
		j.add(before)
		before, last = between, after
		if err := j.object(keys, row); err != nil {
			return err
		}
		return j.spill()
	})
	j.add(last)
	return err
}

// keys returns what comes before each of an object's values.
func (j jsonWriter) keys(columns []Column) []string {
	keys := make([]string, len(columns))
	for i, column := range columns {
		keys[i] = string(j.appendString(nil, column.Name)) + ":"
		if i > 0 {
			keys[i] = "," + keys[i]
		}
	}
	return keys
}

func (j jsonWriter) object(keys []string, row []Value) error {
	j.buf = append(j.buf, '{')
	for i, v := range row {
		j.buf = append(j.buf, keys[i]...)
		if err := j.value(v); err != nil {
			return err
		}
	}
	j.buf = append(j.buf, '}')
	return nil
}

func (j jsonWriter) value(v Value) error {
	switch {
	case v.kind == Text:
		j.buf = j.appendString(j.buf, v.text)
	case v.kind == Nested:
		return j.list(v.list)
	case v.kind == null:
		j.add("null")
	case v.kind == Time && j.clock.Dates, v.kind == Delta && v.delta() == index.Inf:
		j.add(`"`)
		j.buf = appendExact(j.buf, v, j.clock)
		j.add(`"`)
	default:
		j.buf = appendExact(j.buf, v, j.clock)
	}
	return nil
}

// list writes an array of objects, or of plain values if t has one column.
func (j jsonWriter) list(t *Table) error {
	keys, separator := j.keys(t.Columns), ""
	j.add("[")
	err := t.each(func(row []Value) error {
		j.add(separator)
		separator = ","
		if len(row) == 1 {
			return j.value(row[0])
		}
		return j.object(keys, row)
	})
	j.add("]")
	return err
}

func (j jsonWriter) appendString(dst []byte, text string) []byte {
	const hex = "0123456789abcdef"
	text = j.validUTF8(text)
	dst = append(dst, '"')
	done := 0
	for i := range len(text) {
		c := text[i]
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		dst = append(append(dst, text[done:i]...), '\\')
		done = i + 1
		switch c {
		case '"', '\\':
			dst = append(dst, c)
		case '\n':
			dst = append(dst, 'n')
		case '\t':
			dst = append(dst, 't')
		default:
			dst = append(dst, 'u', '0', '0', hex[c>>4], hex[c&15])
		}
	}
	return append(append(dst, text[done:]...), '"')
}
