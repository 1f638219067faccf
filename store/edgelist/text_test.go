package edgelist

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

var abc = rows("a|b|1", "b|c|2")

func TestSeparators(t *testing.T) {
	run(t, []scenario{
		{name: "spaces", in: "a b 1\nb c 2\n", want: abc, note: "separated by spaces"},
		{name: "aligned", in: "  a   b 1  \n  b\tc   2", want: abc},
		{name: "aligned with tabs", in: "a\t\tb\t1\nb\tc\t2\n", want: abc},
		{name: "tabs and spaces", in: "1 2\t1\t1600000000\n2 3\t1\t1600000001\n", want: rows("1|2|1600000000", "2|3|1600000001")},
		{name: "tabs", in: "New York\tSan Jose\t1\n", want: rows("New York|San Jose|1")},
		{name: "commas", in: "a , b, 1\nb,c,2\n", want: abc},
		{name: "quoted semicolons", in: `"a";"b";1`, want: rows("a|b|1")},
		{name: "commas among semicolons", in: "Roe, J;Doe, K;1\n", want: rows("Roe, J|Doe, K|1")},
		{name: "bars", in: "a | b | 1\nb|c|2\n", want: abc},
		{name: "colons", in: "1::7::5::978300760\n", want: rows("1|7|978300760")},
		{name: "given", in: "a~b~1\nb~c~2\n", opts: Options{Separator: "~"}, want: abc},
		{name: "two possible", in: "a,b,1,x;y;2\n", err: "give --separator"},
		{name: "carriage returns", in: "a,b,1\rb,c,2\r", want: abc},
		{name: "blank rows", in: "\r\na,b,1\r\n  \n,,\r\nb,c,2\n,,\n", want: abc},
		{name: "trailing separator", in: "a,b,1,\nb,c,2,\n", want: abc},
		{name: "quotes", in: "\" a\",\"b,\"\"c\"\"\r\nd\",1\n", want: rows(" a|b,\"c\"\r\nd|1")},
		{name: "quotes among spaces", in: `"a b" "c" 1`, want: rows("a b|c|1")},
		{name: "quotes that are text", in: "\"Al\" Y\t5'6\"\t1\n", want: rows("\"Al\" Y|5'6\"|1")},
		{name: "two columns", in: "source,target\na,b\n", err: `needs a source, a target and a time, but the columns are "source", "target"`},
	})
}

func TestComments(t *testing.T) {
	run(t, []scenario{
		{name: "anywhere", in: "# it's \"odd\n% x\na b 1\n#note\n// a b 3\nb c 2\n", want: abc},
		{name: "after a row", in: "a b 1\nb c 2 # late\n", want: abc},
		{name: "code fence", in: "```csv\na,b,1\nb,c,2\n```\n", want: abc},
		{name: "row commented out", in: "1 2 5\n#2 3 6\n3 4 7\n", want: rows("1|2|5", "3|4|7"), note: "--comment none"},
		{name: "hashtags at both ends", in: "#a #b 1\nc #a 2\n#b c 3\n", want: rows("#a|#b|1", "c|#a|2", "#b|c|3")},
		{name: "hashtags first", in: "tag,who,time\n#a,x,1\n#b,y,2\n", want: rows("#a|x|1", "#b|y|2"), note: "read as rows"},
		{name: "hashtag or comment", in: "a,b,1\n#b,c,2\nc,d,3\n", opts: Options{SkipBad: true}, err: `line 2: "#b" may start a comment`},
		{name: "said to be a hashtag", in: "a,b,1\n#b,c,2\n", opts: Options{Comment: "none"}, want: rows("a|b|1", "#b|c|2")},
		{name: "said to be a comment", in: "a,b,1\n#b,c,2\n", opts: Options{Comment: "#"}, want: rows("a|b|1")},
		{name: "quoted", in: "a,b,1\n\"#b\",c,2\n", want: rows("a|b|1", "#b|c|2")},
		{name: "spreadsheet error", in: "1,2,1\n#REF!,3,2\n", want: rows("1|2|1", "#REF!|3|2"), note: "missing value"},
		{name: "address", in: "a,b,1\n//x.org,c,2\n", want: rows("a|b|1", "//x.org|c|2")},
		{name: "remark like a row", in: "a,b,1\n# of b,c,2\n", want: abc[:1], note: "--comment none"},
	})
}

func TestIDs(t *testing.T) {
	run(t, []scenario{
		{name: "leading zeros", in: "01 001 1\n1 01 2\n", want: rows("01|001|1", "1|01|2")},
		{name: "long", in: "732822797798539265 732822797798539266 1\n", want: rows("732822797798539265|732822797798539266|1")},
		{name: "rounded", in: "9.06E+17,2,1\n", want: rows("9.06E+17|2|1"), note: "spreadsheet has probably rounded"},
		{name: "float", in: "1.0,2,1\n", want: rows("1.0|2|1"), note: "not the same node"},
		{name: "missing", in: "NA,b,1\n", want: rows("NA|b|1"), note: "missing value"},
		{
			name: "escaped", in: "source,target,time,k\n'=1+1,'@x,-5,1\n<b>,\"a,\"\"b\"\"\",0,1\n''=x,'y,1,1\n-5,'-x,2,1\n",
			want: rows("=1+1|@x|-5", `<b>|a,"b"|0`, "'=x|'y|1", "-5|-x|2"), note: "--raw keeps it",
		},
		{name: "raw", in: "'=1\t'@x\t1\n", opts: Options{Raw: true}, want: rows("'=1|'@x|1")},
	})
}

func TestBadRows(t *testing.T) {
	long := strings.Repeat("x", feed.MaxField+1)
	run(t, []scenario{
		{name: "empty end", in: "a,b,1\n\na,,5\n", err: "line 3: the target is empty; --skip-bad"},
		{name: "alone", in: "a,,5\n", err: "line 1: the target is empty"},
		{name: "first", in: "a,b,x\nb,c,2\nc,a,3\n", err: `line 1: the time "x"`},
		{name: "first has no time", in: "x,y,\nb,c,2\n", err: "line 1: the time is empty"},
		{name: "first is short", in: "1 2\n2 3 4\n", err: "line 1: expected 3 fields but found 2"},
		{name: "slipped", in: "1,2,3\n1,2,3,4\n2,3,4\n", err: "line 2: expected 3 fields but found 4"},
		{name: "extra after a Unix time", in: "a b 1600000000\nb c 1600000001 x y\n", want: rows("a|b|1600000000", "b|c|1600000001")},
		{name: "after a quoted line end", in: "\"a\nb\",c,1\nd,e,f\nd,e,2\n", err: "line 3:"},
		{name: "stray quote", in: "a,b,1\n\"x,y,5\nb,c,2\n", opts: Options{SkipBad: true}, want: abc, note: "skipped line 2: a quote"},
		{name: "skipped", in: "a,b,1\n" + strings.Repeat("a,,1\n", 7) + "b,c,2\n", opts: Options{SkipBad: true}, want: abc, note: "7 bad rows"},
		{name: "long id", in: "a b 1\n" + long[:feed.MaxID+1] + " b 1\n", err: "limit of 4096 bytes"},
		{name: "longest id", in: long[:feed.MaxID] + " b 1\n", want: rows(long[:feed.MaxID] + "|b|1")},
		{name: "long field", in: "a,b,1," + long + "\n", opts: Options{Keep: []string{"4"}}, err: "line 1: a field is longer"},
		{name: "long line", in: "a b 1\nb c 2\n" + strings.Repeat(long, 9), opts: Options{SkipBad: true}, err: "line 3: the line is longer"},
		{name: "nothing", in: "", err: "holds no rows"},
		{name: "only a header", in: "source,target,time\n", note: "holds no rows"},
	})
}

func TestEncodings(t *testing.T) {
	in := func(e encoding.Encoding, text string) string { return must(e.NewEncoder().String(text)) }
	const western = "time,source,target\n1,Zoë,André\n"
	want := rows("Zoë|André|1")
	run(t, []scenario{
		{name: "UTF-8 with a mark", in: "\ufeff" + western, opts: Options{Time: "time"}, want: want},
		{name: "joined files", in: "\ufeff" + western + "\ufeff" + western, want: append(want, want...), note: "repeats of the header"},
		{name: "UTF-16", in: in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), western), want: want},
		{name: "UTF-16 without a mark", in: in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), western), want: want},
		{name: "Windows-1252", in: in(charmap.Windows1252, western), want: want, note: "Windows-1252"},
		{name: "said to be UTF-8", in: in(charmap.Windows1252, western), opts: Options{Encoding: "utf-8"}, err: "not valid UTF-8"},
		{name: "Cyrillic", in: in(charmap.Windows1251, "Аня,Боря,1\n"), err: "give --encoding"},
		{name: "given", in: in(simplifiedchinese.GBK, "张三,李四,1\n"), opts: Options{Encoding: "cp936"}, want: rows("张三|李四|1")},
		{name: "binary", in: strings.Repeat("\x01\x02\x03\x04", 50), err: "it is not text"},
	})
}
