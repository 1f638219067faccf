package output

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/parquet-go/parquet-go"

	"github.com/kdelta-db/kdelta/index"
)

func TestTypedParquet(t *testing.T) {
	items := []Column{{"kind", Text}, {"delta", Delta}}
	archives := &Table{Columns: items, Rows: RowsOf([]Value{String("core"), Span(index.Inf)}, []Value{Null(), Span(7)})}
	table := Table{
		Columns: []Column{{"start", Time}, {"lag", Delta}, {"members", Nested}, {"archives", Nested}},
		Lists:   map[string][]Column{"archives": items},
		Clock:   index.Clock{Unit: index.Second, Decimals: 7},
		Zone:    time.FixedZone("+01:00", 3600),
		Rows: RowsOf(
			[]Value{At(-3), Span(1<<53 + 1), List(textsOf("node", "01", "a b")), List(archives)},
			[]Value{At(4), Span(0), List(textsOf("node")), List(&Table{Columns: items})}),
	}
	type archive struct {
		Kind  *string `parquet:"kind"`
		Delta int64   `parquet:"delta,optional"`
	}
	type row struct {
		Start    int64     `parquet:"start,optional,timestamp(nanosecond)"`
		Lag      int64     `parquet:"lag,optional"`
		Members  []string  `parquet:"members,optional,list"`
		Archives []archive `parquet:"archives,optional,list"`
	}
	data, _ := render(t, table, Options{Format: Parquet, Typed: true})
	got, err := parquet.Read[row](strings.NewReader(data), int64(len(data)))
	check(t, err)
	core := "core"
	want := []row{
		{-300, (1<<53 + 1) * 100, []string{"01", "a b"}, []archive{{&core, math.MaxInt64}, {nil, 700}}},
		{400, 0, []string{}, []archive{}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}

	table.Rows = nil
	data, _ = render(t, table, Options{Format: Parquet, Typed: true})
	file, err := parquet.OpenFile(strings.NewReader(data), int64(len(data)))
	check(t, err)
	metadata, _ := file.Lookup("kdelta")
	if want := `{"time_unit":"s","time_decimals":7,"zone":"+01:00","single":false,` +
		`"times":["start"],"deltas":["lag","archives.delta"],"delta_unit":"ns"}`; metadata != want {
		t.Errorf("the metadata is %s", metadata)
	}
	if got := fmt.Sprint(file.Schema().Columns()); got != "[[start] [lag] [members list element] [archives list element kind] [archives list element delta]]" {
		t.Errorf("an empty answer has the columns %s", got)
	}
}

func TestOnlyTablesShowTimesInTheZone(t *testing.T) {
	table := edgesOf(dates, edge("a", "b", 0, 1, ""))
	table.Zone = time.FixedZone("", -90*60)
	for format, want := range map[Format]string{Aligned: "1969-12-31 22:30:00", CSV: "1970-01-01T00:00:00Z", JSON: "1970-01-01T00:00:00Z"} {
		if got, _ := render(t, table, Options{Format: format}); !strings.Contains(got, want) {
			t.Errorf("%s lacks %s:\n%s", format, want, got)
		}
	}
}

func TestCSVEscapesLeadingTabsAndReturns(t *testing.T) {
	for text, want := range map[string]string{"\t=1+1": "'\t=1+1", "\r=1": "\"'\r=1\"", "'\tx": "''\tx", "a\tb": "a\tb"} {
		if got, _ := render(t, *textsOf("id", text), Options{Format: CSV}); got != "id\n"+want+"\n" {
			t.Errorf("%q is written as %q", text, got)
		}
	}
}

func TestPunctuationIsFoundAtEveryPlace(t *testing.T) {
	for _, filler := range []string{"-", "z", "\x80", "\xad", "\xff"} {
		for c := range 256 {
			for at := range 19 {
				text := []byte(strings.Repeat(filler, 19))
				text[at] = byte(c)
				if got := mayHoldPunctuation(string(text)); got != (c <= ',') {
					t.Fatalf("%q gives %v", text, got)
				}
			}
		}
	}
}
