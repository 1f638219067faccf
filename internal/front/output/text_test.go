package output

import (
	"encoding/csv"
	"encoding/json"
	"regexp"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func TestDelimitedCells(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "'=x": "''=x", "@x": "'@x", "-": "'-", "+1+1": "'+1+1", "-inf": "'-inf", "'-5": "''-5", "-1e": "'-1e",
		"-5": "-5", "+.5": "+.5", "-1.5e-3": "-1.5e-3", "'x": "'x", "'": "'", "a=b": "a=b", "a b": "a b", "\xff": "\xff",
		`a,"b"`: `"a,""b"""`, "=a,b": `"'=a,b"`, " a": `" a"`, "a\u00a0": "\"a\u00a0\"", "#a": `"#a"`, "%a": `"%a"`,
		"a\nb": "\"a\nb\"", "a\rb": "\"a\rb\"", "a\tb": "a\tb", "": `""`,
	} {
		expect(t, *textsOf("id", text), Options{Format: CSV}, "id\n"+want+"\n")
	}
	expect(t, *textsOf("id", "a,b", "a\tb"), Options{Format: TSV}, "id\na,b\n\"a\tb\"\n")

	formulas := *textsOf("=id", "=1", "@x")
	expectNote(t, expect(t, formulas, Options{Format: CSV}, "'=id\n'=1\n'@x\n"), "--raw")
	inBrackets := func(name, _ string) string { return "[" + name + "]" }
	expectNote(t, expect(t, formulas, Options{Format: CSV, Spelling: inBrackets}, "'=id\n'=1\n'@x\n"), "; [raw] turns")
	if notes := expect(t, formulas, Options{Format: CSV, Raw: true}, "=id\n=1\n@x\n"); notes != nil {
		t.Errorf("raw output has notes: %q", notes)
	}
}

func TestInvalidUTF8KeepsIDsApart(t *testing.T) {
	notes := expect(t, *textsOf("id", "caf\xe9", "caf\xe8", "é\ufffd"), Options{Format: JSONL},
		`{"id":"caf\\xe9"}`+"\n"+`{"id":"caf\\xe8"}`+"\n{\"id\":\"é\ufffd\"}\n")
	expectNote(t, notes, "spelled out")
}

// FuzzText checks that any text comes back from each format, or is at least harmless in it.
func FuzzText(f *testing.F) {
	for _, text := range []string{
		"01", "=1+1", "''@x", "-5", "<b>&]]>", `a,"b"\`, " a\t", "a\nb\r", "\x00\x1b[2J\u009b", "\u202eabc\u2028", "\xff\xc3", "\uffff", "東京👩‍👩‍👧",
	} {
		f.Add(text)
	}
	escaped := regexp.MustCompile(`^'+[=+\-@]`)
	f.Fuzz(func(t *testing.T, text string) {
		table := edgesOf(seconds, edge(text, "b", 1, 1, text))
		table.Columns[4].Name = "x" + text

		out, _ := render(t, table, Options{Format: CSV})
		records, err := csv.NewReader(strings.NewReader(out)).ReadAll()
		check(t, err)
		got := records[1][0]
		if escaped.MatchString(got) {
			got = got[1:]
		}
		if got != strings.ReplaceAll(text, "\r\n", "\n") { // as encoding/csv does
			t.Errorf("CSV gave back %q", got)
		}

		out, _ = render(t, table, Options{Format: JSON})
		var objects []map[string]any
		check(t, json.Unmarshal([]byte(out), &objects))
		if !utf8.ValidString(out) || utf8.ValidString(text) && objects[0]["source"] != text {
			t.Errorf("JSON gave back %q", objects[0]["source"])
		}

		for _, format := range []Format{GEXF, GraphML} {
			out, notes := render(t, table, Options{Format: format})
			if sources := attributesOf(t, out, "source"); len(sources) != 1 || notes == nil && sources[0] != text {
				t.Errorf("%s gave back %q", format, sources)
			}
		}

		out, _ = render(t, table, Options{Format: Aligned, Width: 60})
		harmful := func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }
		if !utf8.ValidString(out) || strings.ContainsFunc(out, harmful) || strings.Count(out, "\n") != 2 {
			t.Errorf("the table is %q", out)
		}
	})
}
