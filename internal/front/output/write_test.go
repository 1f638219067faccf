package output

import (
	"errors"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kdelta-db/kdelta/index"
)

var (
	seconds = index.Clock{Unit: index.Second}
	dates   = index.Clock{Unit: index.Second, Decimals: 3, Dates: true}
)

// edgesOf returns a table of edges whose rows are source, target, time, k and label.
func edgesOf(clock index.Clock, rows ...[]Value) Table {
	columns := []Column{{"source", Text}, {"target", Text}, {"time", Time}, {"k", Int}, {"label", Text}}
	return Table{Columns: columns, Clock: clock, Rows: RowsOf(rows...), Graph: true}
}

func edge(source, target string, t index.Time, k int64, label string) []Value {
	return []Value{String(source), String(target), At(t), Integer(k), String(label)}
}

// manyEdges streams n edges through one slice, and then fails with err if there is one.
func manyEdges(n int, err error) Table {
	ids := make([]string, 1000)
	for i := range ids {
		ids[i] = "acct" + strconv.Itoa(i)
	}
	t := edgesOf(seconds)
	t.Rows = func(yield func([]Value, error) bool) {
		row := edge("", "", 0, 0, "claim")
		for i := range n {
			row[0], row[1] = String(ids[i%1000]), String(ids[(i+7)%1000])
			row[2], row[3] = At(index.Time(1e9+i)), Integer(int64(i%20))
			if !yield(row, nil) {
				return
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
	return t
}

func textsOf(name string, texts ...string) *Table {
	var rows [][]Value
	for _, text := range texts {
		rows = append(rows, []Value{String(text)})
	}
	return &Table{Columns: []Column{{name, Text}}, Rows: RowsOf(rows...)}
}

func info(archives ...[]Value) Table {
	list := &Table{Columns: []Column{{"kind", Text}, {"delta", Delta}, {"max_k", Int}}, Rows: RowsOf(archives...)}
	return Table{
		Columns: []Column{{"edges", Int}, {"start", Time}, {"end", Time}, {"archives", Nested}},
		Clock:   seconds, Single: true,
		Rows: RowsOf([]Value{Integer(59798), At(1082040961), Null(), List(list)}),
	}
}

func render(t *testing.T, table Table, o Options) (text string, notes []string) {
	t.Helper()
	var out strings.Builder
	o.Note = func(note string) { notes = append(notes, note) }
	if err := Write(&out, table, o); err != nil {
		t.Fatal(err)
	}
	return out.String(), notes
}

func expect(t *testing.T, table Table, o Options, want string) (notes []string) {
	t.Helper()
	got, notes := render(t, table, o)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", o.Format, diff)
	}
	return notes
}

func expectNote(t *testing.T, notes []string, word string) {
	t.Helper()
	if len(notes) != 1 || !strings.Contains(notes[0], word) {
		t.Errorf("want one note with %q, got %q", word, notes)
	}
}

func TestEveryKind(t *testing.T) {
	table := Table{
		Columns: []Column{{"id", Text}, {"start", Time}, {"delta", Delta}, {"frequency", Float}, {"members", Nested}},
		Clock:   index.Clock{Unit: index.Second, Decimals: 9},
		Rows: RowsOf(
			[]Value{String("732822797798539265"), At(1700000000123456789), Span(5400e9), Real(1.0 / 3), List(textsOf("node", "01", "a b"))},
			[]Value{String("<b>"), At(-5e8), Span(index.Inf), Real(12.5), List(textsOf("node"))},
			[]Value{Null(), Null(), Span(0), Real(math.NaN()), List(nil)}),
	}
	expect(t, table, Options{Format: CSV}, `id,start,delta,frequency,members
732822797798539265,1700000000.123456789,5400,0.3333333333333333,"01 ""a b"""
<b>,-0.5,inf,12.5,
,,0,,
`)
	objects := []string{
		`{"id":"732822797798539265","start":1700000000.123456789,"delta":5400,"frequency":0.3333333333333333,"members":["01","a b"]}`,
		`{"id":"<b>","start":-0.5,"delta":"inf","frequency":12.5,"members":[]}`,
		`{"id":null,"start":null,"delta":0,"frequency":null,"members":null}`,
	}
	expect(t, table, Options{Format: JSONL}, strings.Join(objects, "\n")+"\n")
	expect(t, table, Options{Format: JSON}, "[\n"+strings.Join(objects, ",\n")+"\n]\n")
	expect(t, table, Options{Format: Aligned}, `id                  start                          delta  frequency  members
732822797798539265  2023-11-14 22:13:20.123456789  1h30m     0.3333  01 "a b"
<b>                 1969-12-31 23:59:59.5            inf    12.5
                                                      0s
`)
}

func TestDates(t *testing.T) {
	table := edgesOf(dates, edge("a", "b", 1083412800250, 3, ""))
	expect(t, table, Options{Format: TSV}, "source\ttarget\ttime\tk\tlabel\na\tb\t2004-05-01T12:00:00.25Z\t3\t\n")
	expect(t, table, Options{Format: JSONL}, `{"source":"a","target":"b","time":"2004-05-01T12:00:00.25Z","k":3,"label":""}`+"\n")
}

func TestSingle(t *testing.T) {
	table := info([]Value{String("core"), Span(573), Integer(14)}, []Value{String("truss"), Span(index.Inf), Integer(7)})
	expect(t, table, Options{Format: JSON}, `{"edges":59798,"start":1082040961,"end":null,"archives":`+
		`[{"kind":"core","delta":573,"max_k":14},{"kind":"truss","delta":"inf","max_k":7}]}`+"\n")
	expect(t, table, Options{Format: CSV},
		"edges,start,end,archives\n59798,1082040961,,kind=core delta=573 max_k=14; kind=truss delta=inf max_k=7\n")
	const head = "edges     59798\nstart     2004-04-15 14:56:01\nend\narchives"
	expect(t, table, Options{Format: Aligned}, head+"\n  kind   delta  max_k\n  core   9m33s     14\n  truss    inf      7\n")
	expect(t, info(), Options{Format: Aligned}, head+"  none\n")
}

func TestEmptyAnswer(t *testing.T) {
	for format, want := range map[Format]string{
		Aligned: "source  target  time  k  label\n", CSV: "source,target,time,k,label\n", JSON: "[]\n", JSONL: "",
	} {
		expect(t, edgesOf(seconds), Options{Format: format}, want)
	}
}

func TestFailingRows(t *testing.T) {
	failure := errors.New("bad block")
	for _, format := range Formats() {
		var out strings.Builder
		if err := Write(&out, manyEdges(0, failure), Options{Format: format}); !errors.Is(err, failure) || out.Len() > 0 {
			t.Errorf("%s: wrote %q, returned %v", format, out.String(), err)
		}
		if err := Write(io.Discard, manyEdges(5000, failure), Options{Format: format}); !errors.Is(err, failure) {
			t.Errorf("%s: a late failure gave %v", format, err)
		}
		for _, row := range [][]Value{{String("a")}, {String("a"), String("b"), Integer(1), Integer(1), Null()}} {
			if Write(io.Discard, edgesOf(seconds, row), Options{Format: format}) == nil {
				t.Errorf("%s: took a row that does not match the columns", format)
			}
		}
	}
}

func TestClosedPipe(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	check(t, r.Close())
	readToEnd := errors.New("all rows were read before the first write")
	for _, format := range Formats() {
		table := manyEdges(5000, nil)
		if format != Parquet && format != GEXF && format != GraphML {
			table = manyEdges(5000, readToEnd)
		}
		if err := Write(w, table, Options{Format: format}); !IsClosedPipe(err) {
			t.Errorf("%s: %v", format, err)
		}
	}
	check(t, w.Close())
	if IsClosedPipe(nil) || IsClosedPipe(io.EOF) {
		t.Error("other errors count as a closed pipe")
	}
}

func TestNoAllocationPerRow(t *testing.T) {
	table := manyEdges(20000, nil)
	for _, format := range []Format{CSV, JSONL} {
		if n := testing.AllocsPerRun(1, func() { check(t, Write(io.Discard, table, Options{Format: format})) }); n > 100 {
			t.Errorf("%s: %v allocations", format, n)
		}
	}
}

func TestFormatNames(t *testing.T) {
	for path, want := range map[string]Format{
		"a.csv": CSV, "A.GEXF": GEXF, "x.y.ndjson": JSONL, "a.parquet": Parquet, "a.csv.gz": "", "csv": "", "a.json/b": "",
	} {
		if got, ok := FormatOf(path); got != want || ok != (want != "") {
			t.Errorf("FormatOf(%q) = %q, %v", path, got, ok)
		}
	}
	_, err := ParseFormat("xml")
	for _, format := range Formats() {
		if err == nil || !strings.Contains(err.Error(), string(format)) {
			t.Errorf("%v does not offer %s", err, format)
		}
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// BenchmarkWrite reports the cost of one edge.
func BenchmarkWrite(b *testing.B) {
	for _, format := range Formats() {
		b.Run(string(format), func(b *testing.B) {
			check(b, Write(io.Discard, manyEdges(b.N, nil), Options{Format: format}))
		})
	}
}
