package table

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/kdelta-db/kdelta/store/edgelist/internal/some"
)

// ByteOrderMark starts some files of text, and is no part of them.
const ByteOrderMark = "\ufeff"

// FindEncoding takes the names that browsers know, and the usual ones that they do not.
func FindEncoding(name string) (encoding.Encoding, error) {
	name = strings.ToLower(name)
	switch name {
	case "cp437", "ibm437":
		return charmap.CodePage437, nil
	case "cp850", "ibm850":
		return charmap.CodePage850, nil
	case "cp852", "ibm852":
		return charmap.CodePage852, nil
	}
	aliases := map[string]string{
		"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
		"latin-1": "latin1", "macroman": "macintosh", "utf16": "utf-16", "utf-8-sig": "utf-8",
	}
	if alias, ok := aliases[name]; ok {
		name = alias
	}
	found, err := htmlindex.Get(name)
	if err != nil || found == encoding.Replacement {
		return nil, errors.New("give a name such as utf-8, utf-16le, windows-1251, gbk or shift_jis")
	}
	return found, nil
}

// sniffEncoding returns the encoding that the start of a file declares by a byte-order mark, or betrays by
// its zeros, and the size of the mark. It returns nil if there is no telling.
func sniffEncoding(head []byte) (found encoding.Encoding, mark int) {
	little, big := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	for _, known := range []struct {
		mark     string
		encoding encoding.Encoding
	}{
		{ByteOrderMark, unicode.UTF8},
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", little},
		{"\xfe\xff", big},
	} {
		if bytes.HasPrefix(head, []byte(known.mark)) {
			return known.encoding, len(known.mark)
		}
	}
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/8 && zeros[1] > 8*zeros[0]:
		return little, 0
	case zeros[0] > len(head)/8 && zeros[0] > 8*zeros[1]:
		return big, 0
	}
	return nil, 0
}

// isBinary reports whether the start of a file has more control bytes than any text.
func isBinary(head []byte) bool {
	controls := some.Count(head, func(c byte) bool { return c > lastHiveMark && c < '\t' || c > '\r' && c < 0x1b })
	return controls > 4+len(head)/50 || (len(head) > 0 && head[0] == 0)
}

// lastHiveMark is the last of the control characters that Hive puts between fields, items, and keys and their values.
const lastHiveMark = 3

// FromWindows1252 decodes text that is not UTF-8. It fails if the text does not look Western, where
// accented letters stand among plain ones: then it is more likely in another code page.
func FromWindows1252(text []byte) (decoded []byte, ok bool) {
	const longestRun = 3
	run, high := 0, 0
	for _, c := range text {
		r := charmap.Windows1252.DecodeByte(c)
		decoded = utf8.AppendRune(decoded, r)
		if c < utf8.RuneSelf {
			run = 0
			continue
		}
		run++
		high++
		if run > longestRun || r == utf8.RuneError || r < 0xa0 {
			return nil, false
		}
	}
	return decoded, high <= max(1, len(text)/2)
}
