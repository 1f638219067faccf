package edgelist

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/kdelta-db/kdelta/index"
)

// checkPathsAgree reads text in one piece without the fast path, and in small chunks with it.
func checkPathsAgree(t *testing.T, text string, opts Options, sample, chunk int) result {
	t.Helper()
	general, fast := fromText(text, opts), fromText(text, opts)
	general.sampleRows, general.chunkSize, general.noFastPath = sample, len(text)+1, true
	fast.sampleRows, fast.chunkSize = sample, chunk
	want, got := collect(t, general, emptyStore), collect(t, fast, emptyStore)
	if (want.err == nil) != (got.err == nil) || (want.err == nil && (want.Summary != got.Summary || !slices.Equal(want.rows, got.rows))) {
		t.Fatalf("general: %d rows, %+v, %v\nfast:    %d rows, %+v, %v", len(want.rows), want.Summary, want.err, len(got.rows), got.Summary, got.err)
	}
	skipped := func(note string) bool { return strings.Contains(note, "skipped line") }
	if a, b := keep(want.notes, skipped), keep(got.notes, skipped); want.err == nil && !slices.Equal(a, b) {
		t.Fatalf("general: %q\nfast:    %q", a, b)
	}
	return want
}

func TestFastPathEqualsGeneral(t *testing.T) {
	odd := []string{"", "0", "007", "-3", "x", `"4"`, "\"5\n6\"", "1 2", "268435455", "268435456", "18446744073709551616", "4x", "é", "\x00"}
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		separator, width := []string{" ", ",", "\t"}[seed%3], 3+int(seed%2)
		var text strings.Builder
		for row := range 5000 {
			fields := make([]string, width)
			for i := range fields {
				if fields[i] = fmt.Sprint(random.Int64N(powersOfTen[random.IntN(19)])); row > 10 && random.IntN(30) == 0 {
					fields[i] = odd[random.IntN(len(odd)-4*boolToInt(i == width-1))]
				}
			}
			text.WriteString(strings.Join(fields, separator) + []string{"\n", "\n", "\n", "\n", "\r\n", "\r", " \n", "\n\n", "\n# c\n"}[random.IntN(9)])
		}
		opts := Options{Source: "2", Target: "1", Time: fmt.Sprint(width), Separator: separator, TimeUnit: "step", SkipBad: true}
		if got := checkPathsAgree(t, text.String(), opts, 5, 50+random.IntN(5000)); got.err != nil || len(got.rows) < 4000 {
			t.Errorf("seed %d: %d rows, %v", seed, len(got.rows), got.err)
		}
	}
}

// FuzzRead checks that no input panics, and that chunks and the fast path change nothing.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		plainText(12), "source,target,time\n\"a\nb\",'=c,1.5\r\n#x,y,2\n\"\"\"\",,\n", "% bip\n1 2 1 5\n3 4 1 6\n", "# u v t\na\tb\t13/04/2021 10:00\n",
		`{"u":1,"v":{"id":"\u00e9"},"t":2}` + "\n{]\n", `[["a","b",1],["b","c",2]]`, "\xff\xfea\x00 \x00b\x00 \x001\x00", "t u v\n2021-03-04 10:00 PM a b\n",
		"a;b;1,5\n\xe9;b;2\n", "1::2::3\n", compress("gzip", abcText), zipOf("e", abcText), tarOf("e", abcText)[:1024],
	} {
		f.Add(seed, uint8(40))
	}
	f.Fuzz(func(t *testing.T, text string, chunk uint8) {
		collect(t, fromText(text, Options{SkipBad: true}), emptyStore)
		// Detection looks at one chunk, so it is left out of the comparison.
		for _, opts := range []Options{{Format: "json"}, {Format: "text", Separator: ","}, {Format: "text", Separator: " "}} {
			opts.SkipBad = true
			checkPathsAgree(t, text, opts, 3, 1+int(chunk))
		}
	})
}

// FuzzSheet checks that no sheet panics.
func FuzzSheet(f *testing.F) {
	f.Add(`<row r="2"><c r="B2" t="inlineStr"><is><t>a_x000D_</t></is></c><c t="s"><v>0</v></c><c s="0"><v>44279.5</v></c></row>`, `[$-409]d"x"\-`)
	f.Fuzz(func(t *testing.T, rows, format string) {
		isDateCode(format)
		collect(t, fromText(zipOf(
			workbookPart, `<workbook><sheets><sheet name="S" id="1"/></sheets></workbook>`,
			"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Target="s.xml"/></Relationships>`,
			"xl/sharedStrings.xml", `<sst><si><r><t>b</t></r></si></sst>`,
			"xl/styles.xml", `<styleSheet><cellXfs><xf numFmtId="22"/></cellXfs></styleSheet>`,
			"xl/s.xml", "<sheetData>"+rows+"</sheetData>",
		), Options{SkipBad: true}), emptyStore)
	})
}

// FuzzSplit checks that whatever package csv writes is read back.
func FuzzSplit(f *testing.F) {
	f.Add("a,\"b\"", "line\r\nend\"")
	f.Fuzz(func(t *testing.T, a, b string) {
		want := []string{"," + a, b + ","} // a comma has them quoted
		var text bytes.Buffer
		must(0, csv.NewWriter(&text).WriteAll([][]string{want}))
		row, size, lines := newSplitter(dialect{separator: ","}).split(text.Bytes(), true)
		if size != text.Len() || lines != countLines(text.Bytes()) || fmt.Sprintf("%q", row.cells) != fmt.Sprintf("%q", want) {
			t.Errorf("%q gives %q in %d bytes and %d lines", text.String(), row.cells, size, lines)
		}
	})
}

// FuzzNumber compares with exact rational arithmetic.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0", "-1.50", "1.084585996e+09", "9223372036854775807", "0.0000000005", "99999999999999999999", ".5E-3"} {
		f.Add(seed, uint8(9))
	}
	f.Fuzz(func(t *testing.T, text string, limit uint8) {
		d, ok := parseDecimal([]byte(text), '.')
		if !ok {
			return
		}
		exact, ok := new(big.Rat).SetString(text)
		if !ok {
			t.Fatalf("%q is no number", text)
		}
		want, _ := new(big.Rat).SetString(exact.FloatString(int(limit % 10)))
		ticks, decimals, err := d.ticks(int(limit%10), true)
		if err == nil && (big.NewRat(ticks, powersOfTen[decimals]).Cmp(want) != 0 || (decimals > 0 && ticks%10 == 0)) {
			t.Errorf("%q gives %d with %d decimals", text, ticks, decimals)
		}
		if _, _, err := d.ticks(int(limit%10), false); err == nil && want.Cmp(exact) != 0 {
			t.Errorf("%q is rounded unasked", text)
		}
	})
}

// FuzzDate checks that no text panics, and compares RFC 3339 with package time.
func FuzzDate(f *testing.F) {
	for _, seed := range []string{"2021-03-24T12:00:00.5+01:00", "0001-01-01T00:00:00Z", "Wed Mar 24 12:00:00 +0000 2021", "3/24/21 1:00 PM", "%d.%-m.%Y"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_ = new(timeFormat).setLayout(text)
		format := timeFormat{spelling: usualDates, orders: anyOrder, zone: time.UTC, decimals: index.MaxDecimals}
		got, err := format.instant([]byte(text))
		want, invalid := time.Parse(time.RFC3339Nano, text)
		if _, offset := want.Zone(); invalid == nil && want.Format(time.RFC3339Nano) == text && max(offset, -offset) < 86400 && (err != nil || !got.Equal(want)) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	})
}
