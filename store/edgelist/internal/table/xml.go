package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"unicode/utf16"

	"github.com/kdelta-db/kdelta/store/edgelist/internal/message"
)

// An xmlReader streams one part of a workbook. It fails on an element that is longer than a line of text may be,
// since package xml would hold all of it.
type xmlReader struct {
	decoder *xml.Decoder
	part    io.Reader
	left    int      // bytes that may be read before the next call of nextElement
	open    []string // the names of the elements that it is within
}

var errLongElement = message.Refuse("a row or a string of the workbook is longer than the limit of %d MiB", MaxLine>>20)

func openXML(file *zip.File) (*xmlReader, error) {
	part, err := file.Open()
	if err != nil {
		return nil, message.Damaged("xlsx", err)
	}
	r := &xmlReader{part: part}
	r.decoder = xml.NewDecoder(r)
	return r, nil
}

func (r *xmlReader) Read(p []byte) (int, error) {
	if r.left <= 0 {
		return 0, errLongElement
	}
	n, err := r.part.Read(p)
	r.left -= n
	return n, err
}

func (r *xmlReader) token() (xml.Token, error) {
	const deepest = 100
	token, err := r.decoder.Token()
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, errLongElement):
		return nil, err
	case err != nil:
		return nil, message.Damaged("xlsx", err)
	case len(r.open) > deepest:
		return nil, message.Damaged("xlsx", errors.New("its XML is nested too deeply"))
	}
	switch token := token.(type) {
	case xml.StartElement:
		r.open = append(r.open, token.Name.Local)
	case xml.EndElement:
		r.open = r.open[:len(r.open)-1]
	}
	return token, nil
}

// nextElement returns the start of the next element, or io.EOF.
func (r *xmlReader) nextElement() (xml.StartElement, error) {
	r.left = MaxLine
	for {
		token, err := r.token()
		if start, ok := token.(xml.StartElement); ok || err != nil {
			return start, err
		}
	}
}

// parent returns the name of the element around the one that the reader is in.
func (r *xmlReader) parent() string {
	if len(r.open) < 2 {
		return ""
	}
	return r.open[len(r.open)-2]
}

// appendString reads to the end of the element that the reader is in, and appends the text of its values and runs.
func (r *xmlReader) appendString(out []byte) ([]byte, error) {
	start := len(out)
	for depth := len(r.open); len(r.open) >= depth; {
		token, err := r.token()
		if err != nil {
			return out, err
		}
		text, isText := token.(xml.CharData)
		if !isText || r.parent() == "rPh" { // a guide to pronunciation
			continue
		}
		if element := r.open[len(r.open)-1]; element == "t" || element == "v" {
			out = append(out, text...)
		}
	}
	return append(out[:start], bytes.TrimSpace(unescapeCodes(out[start:]))...), nil
}

var escapedCodes = regexp.MustCompile(`(_x[0-9A-Fa-f]{4}_)+`)

// unescapeCodes undoes escapes such as _x000D_. Each is one unit of UTF-16, so that two may make one character.
func unescapeCodes(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escapedCodes.ReplaceAllFunc(text, func(run []byte) []byte {
		var units []uint16
		for escape := range slices.Chunk(run, len("_x000D_")) {
			unit, _ := strconv.ParseUint(string(escape[2:6]), 16, 16)
			units = append(units, uint16(unit))
		}
		return []byte(string(utf16.Decode(units)))
	})
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
