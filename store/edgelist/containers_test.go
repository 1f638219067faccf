package edgelist

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/container"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/table"
)

// folderOf takes paths and contents in turn.
func folderOf(t *testing.T, files ...string) string {
	t.Helper()
	folder := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(folder, files[i])
		must(0, os.MkdirAll(filepath.Dir(path), 0o700))
		must(0, os.WriteFile(path, []byte(files[i+1]), 0o600))
	}
	return folder
}

func TestFolders(t *testing.T) {
	days := rows("a|b|86400", "b|c|172800")
	for _, c := range []struct {
		scenario
		files []string
	}{
		{scenario{name: "Spark", want: abc}, []string{
			"_SUCCESS", "", ".part-0.crc", "\x00\x01", "_temporary/0/part-9", "x y 9", "README.md", "hi", "part-0.gz", compress("gzip", "a b 1\n"), "part-1", "", "part-2", "b c 2",
		}},
		{scenario{name: "time in the path", want: days}, []string{"dt=1970-01-02/0", "src,dst,weight\na,b,3", "dt=1970-01-03/0", "src,dst,weight\nb,c,4"}},
		{scenario{name: "no header", want: days}, []string{"dt=1970-01-02/0", "a,b", "dt=1970-01-03/0", "b,c"}},
		{scenario{name: "hashtags", want: rows("#a|#b|86400", "c|#a|86400")}, []string{"dt=1970-01-02/0", "src,dst\n#a,#b\nc,#a"}},
		{scenario{name: "year, month and day", want: days}, []string{"year=1970/month=1/day=2/0", "src,dst\na,b", "year=1970/month=1/day=3/0", "src,dst\nb,c"}},
		{scenario{name: "time of day in the file", want: rows("a|b|86460")}, []string{"date=1970-01-02/0", "src,dst,time\na,b,00:01"}},
		{scenario{name: "a time of its own", want: rows("a|b|60")}, []string{"date=2021-01-02/0", "src,dst,created_at\na,b,1970-01-01T00:01Z"}},
		{scenario{name: "an end in the path", want: rows("a b|c|1")}, []string{"src=a%20b/0", "dst,time\nc,1"}},
		{
			scenario{name: "kept and tested", opts: Options{Keep: []string{"lang"}, Where: []string{"lang!="}}, want: rows("a|b|1|en")},
			[]string{"lang=en/0", "a b 1", "lang=__HIVE_DEFAULT_PARTITION__/0", "b c 2"},
		},
		{
			scenario{name: "a part too small to guess from", want: rows("a|b|1", "b|a|2", "c|d|3")},
			[]string{"part-0", "time,who,whom,k,m\n1,a,b,x,y\n2,b,a,x,y", "part-1", "time,who,whom,k,m\n3,c,d,x,x"},
		},
		{scenario{name: "Delta Lake", err: "may hold deleted rows"}, []string{"_delta_log/0.json", "{}", "part-0", abcText}},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.check(t, collect(t, Files([]string{folderOf(t, c.files...)}, c.opts), emptyStore))
		})
	}
	file := filepath.Join(folderOf(t, "run=3/edges", abcText), "run=3", "edges")
	scenario{want: abc, quiet: true}.check(t, collect(t, Files([]string{file}, Options{}), emptyStore))
}

func TestJSONDocuments(t *testing.T) {
	const first, second = `{"u":"a","v":"b","t":1}`, `{"u":"b","v":"c","t":2}`
	const both = "[" + first + ",\n" + second + "]"
	var manyNames strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&manyNames, `"k%d":0,`, i)
	}
	mentions := Options{Source: "by", Target: "e.at.name", Keep: []string{"e.at.id"}}
	scenarios := []scenario{
		{name: "found", in: `{"name":"[x]","tags":["p"],"chat":{"rows":` + both + `},"n":2}`, want: abc, note: `rows in "chat.rows"`},
		{name: "with a schema", in: `{"schema":{"fields":[{"name":"u"},{"name":"v"}]},"data":` + both + `}`, want: abc},
		{name: "several", in: `{"old":` + both + `,"new":` + both + `}`, err: `--records: "new", "old"`},
		{name: "given", in: `{"old":[1,{"new":[]}],"new":` + both + `}`, opts: Options{Records: "new"}, want: abc},
		{name: "through arrays", in: `{"chats":[{"id":1,"rows":[` + first + `]},{"rows":[]},{"rows":[` + second + `]}]}`, opts: Options{Records: "chats.rows"}, want: abc},
		{name: "wrong path", in: `{"rows":` + both + `}`, opts: Options{Records: "row"}, err: `there are "rows"`},
		{name: "not JSON", in: abcText, opts: Options{Records: "rows"}, err: "this is not JSON"},
		{name: "truncated", in: `{"rows":` + both + `,"n":`, err: "truncated"},
		{name: "bad row", in: `{"rows":[` + first + ",\n\n" + `{"u":"a","t":2}]}`, err: "line 3: the target is empty"},
		{name: "pandas", in: `{"columns":["t","v","u"],"index":[0,1],"data":[[1,"b","a"],[2,"c","b"]]}`, want: abc},
		{name: "many names", in: "{" + manyNames.String() + first[1:] + "\n" + second, want: abc},
		{
			name: "path through a list", in: `{"by":"a","t":1,"e":{"at":[{"name":"b","id":7},{"name":null},{"name":"c","id":8}]}}` + "\n" + `{"by":"x","t":2}`,
			opts: mentions, want: rows("a|b|1|[7,8]", "a|c|1|[7,8]"),
		},
		{name: "list of objects", in: `{"from":"a","to":[{"id":"b"}],"t":1}`, err: "as in --target to.id"},
		{name: "two fields of one list", in: `{"t":1,"hops":` + both + `}`, opts: Options{Source: "hops.u", Target: "hops.v"}, err: "--records hops"},
		{name: "text that looks like a list", in: `{"u":"a","v":"[1,2]","t":1}`, want: rows("a|[1,2]|1"), note: "--split comma"},
	}
	run(t, scenarios)
	for _, s := range scenarios[:4] {
		r := fromText(s.in, s.opts)
		r.chunkSize = 3
		s.check(t, collect(t, r, emptyStore))
	}
}

func TestParquetListsAndBytes(t *testing.T) {
	type mention struct {
		Name string `parquet:"name"`
	}
	type post struct {
		To       []int64   `parquet:"to,list"`
		From     string    `parquet:"from"`
		Mentions []mention `parquet:"mentions,list"`
		Time     int64     `parquet:"time"`
	}
	type raw struct {
		U, V []byte
		T    int64
	}
	posts := parquetOf(post{[]int64{7, 8}, "a", []mention{{`b"`}}, 1}, post{nil, "b", nil, 2}, post{[]int64{9}, "c", []mention{{"a"}, {"b"}}, 3})
	run(t, []scenario{
		{name: "list", in: posts, want: rows("a|7|1", "a|8|1", "c|9|3")},
		{name: "field of a list", in: posts, opts: Options{Source: "1", Target: "mentions.name"}, want: rows(`a|b"|1`, "c|a|3", "c|b|3")},
		{name: "text", in: parquetOf(raw{[]byte("a"), []byte("b"), 1}), want: abc[:1]},
		{name: "bytes", in: parquetOf(raw{[]byte("ab"), []byte("x"), 1}, raw{[]byte{0xab}, []byte("ab"), 2}), want: rows("6162|78|1", "ab|6162|2"), note: "hexadecimal"},
	})
}

// bookOf returns a workbook of one sheet, whose style 1 shows elapsed hours.
func bookOf(sharedStrings, rows string) string {
	return zipOf(
		"xl/workbook.xml", `<workbook><sheets><sheet name="S" id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Target="/XL/s%201.xml"/><Relationship Id="2" Type="x/sharedStrings" Target="../words.xml"/></Relationships>`,
		"words.xml", "<sst>"+sharedStrings+"</sst>",
		"xl/styles.xml", `<styleSheet><cellStyleXfs><xf numFmtId="22"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="46"/></cellXfs></styleSheet>`,
		"xl/s 1.xml", "<sheetData>"+rows+"</sheetData>",
	)
}

func TestWorkbookCells(t *testing.T) {
	const words = `<si><t>a</t><rPh><t>ei</t></rPh></si><si><r><t>_xD83D__xDE00_</t></r><r><t>_x005F_x0041_</t></r></si>`
	const a, smile, one = `<c t="s"><v>0</v></c>`, `<c t="s"><v>1</v></c>`, `<c><f>2-1</f><v>1</v></c>`
	run(t, []scenario{
		{name: "escapes", in: bookOf(words, "<row>"+a+smile+one+`<c r="XFD1" s="1"/></row>`), want: rows("a|😀_x0041_|1")},
		{name: "booleans", in: bookOf(words, `<row><c t="b"><v>true</v></c><c t="b"><v>0</v></c>`+one+"</row>"), want: rows("true|false|1")},
		{name: "durations", in: bookOf(words, "<row>"+a+a+`<c s="1"><v>0.5</v></c></row><row>`+a+a+`<c s="1"><v>61.25</v></c></row>`), want: rows("a|a|43200", "a|a|5292000")},
		{name: "missing string", in: bookOf(words, "<row>"+a+`<c t="s"><v>2</v></c>`+one+"</row>"), opts: Options{SkipBad: true}, err: `line 1: the xlsx data is truncated or damaged`},
	})
	file := must(container.Open(t.Context(), write(t, bookOf(strings.Repeat("<si/>", 70_000), ""))[0], container.Options{}))
	defer file.Close()
	if _, err := table.Open(t.Context(), file, table.Options{Memory: 1 << 20}); option.Of(err) != "memory" {
		t.Errorf("many empty strings: %v", err)
	}
}

// rawZip returns an archive of one member that is compressed already.
func rawZip(header zip.FileHeader, data string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	header.Name, header.CompressedSize64 = "edges", uint64(len(data))
	must(io.WriteString(must(w.CreateRaw(&header)), data))
	must(0, w.Close())
	return out.String()
}

// withXZFilter returns xz data whose first block names another filter, or asks for another dictionary.
func withXZFilter(id, property byte) string {
	data := []byte(compress("xz", abcText))
	header := data[12:][:4*int(data[12])]
	at := bytes.Index(header, []byte{0x21, 1})
	header[at], header[at+2] = id, property
	binary.LittleEndian.PutUint32(data[12+len(header):], crc32.ChecksumIEEE(header))
	return string(data)
}

func TestCodecs(t *testing.T) {
	// One raw block, in a frame that declares a window of 2 GiB.
	wide := "\x28\xb5\x2f\xfd\x00\xa8" + string([]byte{byte(len(abcText)<<3 | 1), 0, 0}) + abcText
	small := Options{Memory: 1 << 20}
	run(t, []scenario{
		{name: "zstd in a zip", in: rawZip(zip.FileHeader{Method: 93}, compress("zstd", abcText)), want: abc},
		{name: "encrypted zip", in: rawZip(zip.FileHeader{Flags: 1}, "secret"), err: "is encrypted"},
		{name: "Deflate64", in: rawZip(zip.FileHeader{Method: 9}, "data"), err: "recompress"},
		{name: "xz with a filter", in: withXZFilter(3, 0), err: "with a filter"},
		{name: "xz with a large dictionary", in: compress("xz", abcText) + withXZFilter(0x21, 38), opts: small, err: "give --memory 4096MB"},
		{name: "zstd with a later wide window", in: compress("zstd", abcText) + wide, opts: small, err: "raise --memory"},
	})

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	scenario{want: abc}.check(t, collect(t, fromText(wide, small), emptyStore))
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 256<<20 {
		t.Errorf("a wide window took %d MiB", taken>>20)
	}
}

func TestZstdThatNeedsItsWindow(t *testing.T) {
	noise := make([]byte, 2<<20)
	must(rand.NewChaCha8([32]byte{}).Read(noise))
	var packed bytes.Buffer
	w := must(zstd.NewWriter(&packed, zstd.WithWindowSize(8<<20)))
	must(w.Write(slices.Concat(noise, noise)))
	must(0, w.Close())
	file := must(container.Open(t.Context(), "-", container.Options{Stdin: &packed, Memory: 1 << 20}))
	defer file.Close()
	if _, err := io.Copy(io.Discard, file.Reader); option.Of(err) != "memory" {
		t.Errorf("got %v", err)
	}
}
