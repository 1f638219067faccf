package output

import (
	"slices"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/index"
)

func TestAlignedMeasuresWhatIsShown(t *testing.T) {
	table := edgesOf(index.Clock{}, edge("東京", "e\u0301", -5, 1, "\x1b[31m"), edge("a", "\u202eb", 100, 12, "x\ny"))
	expect(t, table, Options{Format: Aligned}, `source  target   time   k  label
東京    `+"e\u0301"+`          -5   1  \x1b[31m
a       \u202eb   100  12  x\ny
`)
}

func TestAlignedFitsTheWidth(t *testing.T) {
	table := edgesOf(seconds, edge("https://example.org/alice", "東京東京東京東京", 0, 12345, "claim"))
	expectNote(t, expect(t, table, Options{Format: Aligned, Width: 61}, `source        target        time                     k  label
https://exa…  東京東京東…   1970-01-01 00:00:00  12345  claim
`), "shortened")
	expect(t, table, Options{Format: Aligned, Width: 53}, `source     target     time                    k label
https://e… 東京東京…  1970-01-01 00:00:00 12345 claim
`)
	expect(t, table, Options{Format: Aligned, Width: 46}, `source       target        time
https://ex…  東京東京東…   1970-01-01 00:00:00

source                         k  label
https://example.org/alice  12345  claim
`)
	for width := 1; width < 100; width++ {
		text, notes := render(t, table, Options{Format: Aligned, Width: width})
		tooWide := slices.ContainsFunc(strings.Split(text, "\n"), func(line string) bool { return displayWidth(line) > max(width, 31) })
		if !strings.Contains(text, "1970-01-01 00:00:00") || !strings.Contains(text, "12345") || tooWide || width >= 78 && notes != nil {
			t.Errorf("width %d: %q, %q", width, text, notes)
		}
	}
}

func TestAlignedPutsALongListBelowItsRow(t *testing.T) {
	group := func(k int64, members ...string) []Value {
		var rows [][]Value
		for _, id := range members {
			rows = append(rows, []Value{String(id)})
		}
		return []Value{Integer(k), List(&Table{Columns: []Column{{"node", Text}}, Rows: RowsOf(rows...)})}
	}
	table := Table{
		Columns: []Column{{"k", Int}, {"members", Nested}},
		Rows:    RowsOf(group(3, "ann", "bob", "cleo", "dan", "eve", "fay", "gus", "hal"), group(2, "ann", "bob")),
	}
	expect(t, table, Options{Format: Aligned, Width: 40}, "k  members\n3  ann bob cleo dan eve fay gus hal\n2  ann bob\n")
	expectNote(t, expect(t, table, Options{Format: Aligned, Width: 25}, `k
3
  members: ann bob cleo
           dan eve fay g…
2
  members: ann bob
`), "shortened")
}

func TestAlignedWidensForLaterRows(t *testing.T) {
	rows := make([][]Value, pageRows+1)
	for i := range rows {
		rows[i] = []Value{Integer(1), String("a")}
	}
	rows[pageRows] = []Value{Integer(123456), String("a longer id")}
	text, _ := render(t, Table{Columns: []Column{{"k", Int}, {"id", Text}}, Rows: RowsOf(rows...)}, Options{Format: Aligned, Width: 80})
	if !strings.HasPrefix(text, "k  id\n1  a\n") || !strings.HasSuffix(text, "\n123456  a longer id\n") || strings.Count(text, "\n") != pageRows+2 {
		t.Errorf("got %q … %q", text[:20], text[len(text)-40:])
	}
}

func TestRounded(t *testing.T) {
	for x, want := range map[float64]string{
		0: "0", 10.4612: "10.46", 0.00031234: "0.0003123", 1.23456e-7: "1.235e-07", 999.99: "1000", -123456.7: "-123457", 2e20: "2e+20",
	} {
		if got := rounded(x); got != want {
			t.Errorf("rounded(%v) = %s, want %s", x, got, want)
		}
	}
}
