package edgelist

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/hex"
	"io"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/ulikunitz/xz"
	"github.com/xuri/excelize/v2"

	"github.com/kdelta-db/kdelta/store/edgelist/internal/table"
)

const abcText = "a b 1\nb c 2\n"

func compress(kind, text string) string {
	var out bytes.Buffer
	var w io.WriteCloser
	switch kind {
	case "gzip":
		w = gzip.NewWriter(&out)
	case "zstd":
		w = must(zstd.NewWriter(&out))
	case "xz":
		w = must(xz.NewWriter(&out))
	}
	must(io.WriteString(w, text))
	must(0, w.Close())
	return out.String()
}

// zipOf and tarOf take names and contents in turn.
func zipOf(members ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		must(io.WriteString(must(w.Create(members[i])), members[i+1]))
	}
	must(0, w.Close())
	return out.String()
}

func tarOf(members ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		must(0, w.WriteHeader(&tar.Header{Name: members[i], Size: int64(len(members[i+1]))}))
		must(io.WriteString(w, members[i+1]))
	}
	must(0, w.Close())
	return out.String()
}

func TestWrappers(t *testing.T) {
	packed := map[string]string{"bzip2": string(must(hex.DecodeString("425a683931415926535976e46f47000004590000104000300038002000310c010f5347a9272e3481e2ee48a70a120edc8de8e0")))}
	for _, kind := range []string{"gzip", "zstd", "xz"} {
		packed[kind] = compress(kind, abcText)
	}
	two := zipOf("a/x.txt", "x y 9\n", "a/y.txt", abcText)
	scenarios := []scenario{
		{name: "joined gzip", in: compress("gzip", abcText[:6]) + compress("gzip", abcText[6:]), want: abc},
		{name: "zip", in: zipOf("README.txt", "hi", "__MACOSX/._e", "", "e.gz", packed["gzip"]), want: abc, note: `member "e.gz"`},
		{name: "two members", in: two, err: `--member: "a/x.txt", "a/y.txt"`},
		{name: "member", in: two, opts: Options{Member: "y.txt"}, want: abc},
		{name: "wrong member", in: two, opts: Options{Member: "z"}, err: "not one of its members"},
		{name: "truncated zip", in: two[:len(two)-9], err: "truncated"},
		{name: "tar", in: compress("xz", tarOf("d/meta.d", "name: d", "d/out.d", abcText, "d/README.d", "hi")), want: abc},
		{name: "old Excel", in: "\xd0\xcf\x11\xe0....", err: "save the edges as CSV"},
	}
	for kind, data := range packed {
		scenarios = append(scenarios, scenario{name: kind, in: data, want: abc})
		for size := 10; size < len(data); size++ {
			if got := collect(t, fromText(data[:size], Options{SkipBad: true}), emptyStore); got.err == nil || !strings.Contains(got.err.Error(), "truncated") {
				t.Errorf("%s cut to %d of %d bytes: %v", kind, size, len(data), got.err)
			}
		}
	}
	long := compress("gzip", plainText(100_000))
	run(t, append(scenarios, scenario{name: "truncated late", in: long[:len(long)-1000], err: "gzip data is truncated"}))
}

func TestJSON(t *testing.T) {
	const first, second = `{"source":"a","target":"b","time":1}`, `{"time":2,"x":[1,{"y":"]"}],"target":"c","source":"\u0062"}`
	run(t, []scenario{
		{name: "lines", in: "\ufeff// note\n" + first + "\r\n\n" + second, want: abc},
		{name: "array", in: "[\n" + first + ",\n" + strings.ReplaceAll(second, `,"`, ",\n \"") + "\n]\n", want: abc},
		{name: "arrays", in: `["a","b",1]` + "\n" + `["b","c",2]`, want: abc},
		{name: "array of arrays", in: `[["t","u","v"],[1,"a","b"],[2,"b","c"]]`, want: abc},
		{name: "nested", in: `{"from":{"id":"a"},"to":{"id":"b"},"ts":"1"}`, want: abc[:1]},
		{name: "long ids", in: `{"u":732822797798539265,"v":732822797798539266,"t":1.50}`, want: rows("732822797798539265|732822797798539266|1.5")},
		{name: "verbatim", in: `{"u":"'=1","v":" #x ","t":1}`, want: rows("'=1| #x |1")},
		{name: "empty", in: "[]"},
		{name: "null", in: first + "\n" + `{"source":null,"target":"b","time":1}`, err: "line 2: the source is empty"},
		{name: "field left out", in: first + "\n" + `{"source":"a","time":1}`, err: "line 2: the target is empty"},
		{name: "field twice", in: first + "\n" + `{"source":"a","source":"c"}`, err: "comes twice"},
		{name: "broken line", in: first + "\n" + `{"source":"a` + "\n" + second, opts: Options{SkipBad: true}, want: abc, note: "line 2: the row is not valid JSON"},
		{name: "truncated array", in: "[" + first + ",", opts: Options{SkipBad: true}, err: "truncated"},
	})
}

func parquetOf[T any](rows ...T) string {
	var out bytes.Buffer
	must(0, parquet.Write(&out, rows, parquet.MaxRowsPerRowGroup(7000), parquet.PageBufferSize(4096)))
	return out.String()
}

func TestParquet(t *testing.T) {
	type stamped struct {
		Tags   []string  `parquet:"tags,list"`
		Source string    `parquet:"source,dict"`
		Target *string   `parquet:"target"`
		Time   time.Time `parquet:"time,timestamp(nanosecond)"`
	}
	type scaled struct {
		Source uint64  `parquet:"source"`
		Target float64 `parquet:"target"`
		Time   int64   `parquet:"time,decimal(3:18)"`
	}
	type dated struct {
		U    int32
		V    uint32
		Date int32 `parquet:"date,date"`
	}
	type plain struct {
		U, Note, V string
		T          int64
	}
	large := scenario{name: "many groups and pages"}
	var many []plain
	for i := range 2 * table.SampleRows {
		many = append(many, plain{"u" + strconv.Itoa(i), "n", "v" + strconv.Itoa(i%7), int64(i)})
		large.want = append(large.want, many[i].U+"|"+many[i].V+"|"+strconv.Itoa(i))
	}
	large.in = parquetOf(many...)
	b, instant := "'=b", time.Unix(1600000000, 123456789)
	run(t, []scenario{
		large,
		{name: "timestamp", in: parquetOf(stamped{[]string{"x", "y"}, "a", &b, instant}), opts: Options{Zone: "+02:00"}, want: rows("a|'=b|1600000000.123456789")},
		{name: "null", in: parquetOf(stamped{nil, "a", &b, instant}, stamped{nil, "a", nil, instant}), err: "line 2: the target is empty"},
		{name: "decimal", in: parquetOf(scaled{1<<64 - 1, 2, -50}), want: rows("18446744073709551615|2|-0.05")},
		{name: "rounded id", in: parquetOf(scaled{1, 9.06e17, 0}), want: rows("1|9.06E+17|0"), note: "rounded"},
		{name: "date", in: compress("gzip", parquetOf(dated{-1, 1<<32 - 1, -1})), want: rows("-1|4294967295|-86400")},
		{name: "empty", in: parquetOf[plain]()},
		{name: "truncated", in: large.in[:5000], err: "Parquet data is truncated"},
		{name: "damaged", in: large.in[:100] + "damage" + large.in[106:], err: "Parquet data is truncated or damaged"},
	})
}

// workbookOf has a sheet for each table, named S1, S2 and so on, and an empty one.
func workbookOf(date1904 bool, tables ...[][]any) string {
	book := excelize.NewFile()
	must(0, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
	for i, table := range tables {
		name := "S" + strconv.Itoa(i+1)
		must(book.NewSheet(name))
		for r, row := range table {
			must(0, book.SetSheetRow(name, "B"+strconv.Itoa(r+1), &row))
		}
	}
	return must(book.WriteToBuffer()).String()
}

func TestWorkbooks(t *testing.T) {
	noon := time.Date(2021, 3, 24, 12, 0, 1, 0, time.UTC)
	dates := [][]any{{"Contacts"}, {}, {"From", "To", "When", "Note"}, {"#a", 7, noon, "x"}, {" b ", "007", noon.Truncate(24 * time.Hour)}}
	numbers := [][]any{{"a", "b", 1}, {"b", "c", 2.0}}
	want := rows("#a|7|1616587201", "b|007|1616544000")
	run(t, []scenario{
		{name: "dates", in: workbookOf(false, dates), want: want, unit: "s"},
		{name: "dates from 1904", in: workbookOf(true, dates), want: want},
		{name: "numbers", in: workbookOf(false, numbers), want: abc, unit: "step"},
		{name: "in a zip", in: zipOf("book.xlsx", workbookOf(false, numbers)), want: abc},
		{name: "two sheets", in: workbookOf(false, dates, numbers), err: `--sheet: "Sheet1", "S1", "S2"`},
		{name: "a sheet of notes", in: workbookOf(false, [][]any{{"Read me", 2021}}, numbers), want: abc, note: `sheet "S2"`},
		{name: "sheet by name", in: workbookOf(false, dates, numbers), opts: Options{Sheet: "s2"}, want: abc},
		{name: "sheet by number", in: workbookOf(false, dates, numbers), opts: Options{Sheet: "3"}, want: abc},
		{name: "gap", in: workbookOf(false, append(numbers, nil, []any{"c", nil, 3})), err: "line 4: the target is empty"},
	})
}
