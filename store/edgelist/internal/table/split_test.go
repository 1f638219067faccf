package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"testing"
)

// FuzzSplit checks that whatever package csv writes is read back.
func FuzzSplit(f *testing.F) {
	f.Add("a,\"b\"", "line\r\nend\"")
	f.Fuzz(func(t *testing.T, a, b string) {
		want := []string{"," + a, b + ","} // a comma has them quoted
		var text bytes.Buffer
		if err := csv.NewWriter(&text).WriteAll([][]string{want}); err != nil {
			t.Fatal(err)
		}
		row, size, lines := NewSplitter(Dialect{Separator: ","}).Split(text.Bytes(), true)
		if size != text.Len() || lines != countLines(text.Bytes()) || fmt.Sprintf("%q", row.Cells) != fmt.Sprintf("%q", want) {
			t.Errorf("%q gives %q in %d bytes and %d lines", text.String(), row.Cells, size, lines)
		}
	})
}

// FuzzStyle checks that no number format panics.
func FuzzStyle(f *testing.F) {
	f.Add(`[$-409]d"x"\-`)
	f.Fuzz(func(_ *testing.T, code string) { styleOfCode(code) })
}

func TestStyleOfCode(t *testing.T) {
	for code, want := range map[string]style{
		"General": numberStyle, `0.00" days"`: numberStyle, "[Red]0": numberStyle, `[$-409]d\-mmm`: dateStyle,
		"h:mm": dateStyle, "[h]:mm:ss": durationStyle, "[MM]:SS": durationStyle,
	} {
		if got := styleOfCode(code); got != want {
			t.Errorf("%s has style %d, want %d", code, got, want)
		}
	}
}
