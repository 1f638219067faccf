package container

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
)

// An xzReader insists on the footer, since package xz takes a cut between two blocks for the end.
type xzReader struct {
	*xz.Reader
	tail *tail
}

func newXZReader(from *bufio.Reader, limit int64) (io.Reader, error) {
	end := new(tail)
	guard := &dictionaryGuard{from: from, limit: uint64(limit)}
	r, err := xz.NewReader(bufio.NewReader(io.TeeReader(guard, end)))
	return xzReader{r, end}, err
}

func (r xzReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if errors.Is(err, io.EOF) && string(r.tail[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// A tail keeps the last two bytes written to it, apart from the zeros that may pad a file.
type tail [2]byte

func (t *tail) Write(p []byte) (int, error) {
	data := bytes.TrimRight(p, "\x00")
	for _, c := range data[max(0, len(data)-len(t)):] {
		t[0], t[1] = t[1], c
	}
	return len(p), nil
}

// A dictionaryGuard passes on xz data, but fails at a block that asks for too large a dictionary. Package xz would
// allocate any size, and gives no access to the blocks' headers. So the guard looks for them in the bytes that go by,
// and knows one by its checksum.
type dictionaryGuard struct {
	from   io.Reader
	limit  uint64
	recent []byte // the latest bytes, with enough of those before to hold a header that two reads divide
}

// longestBlockHeader is the size of a header with both of its optional sizes and one filter, and some to spare.
const longestBlockHeader = 64

func (g *dictionaryGuard) Read(p []byte) (int, error) {
	n, err := g.from.Read(p)
	overlap := g.recent[max(0, len(g.recent)-longestBlockHeader):]
	g.recent = append(append(g.recent[:0], overlap...), p[:n]...)
	if size := largestDictionary(g.recent); size > g.limit {
		return 0, errWindow("xz", size)
	}
	return n, err
}

// largestDictionary returns the most that any block header in data asks for, or 0.
func largestDictionary(data []byte) uint64 {
	const lzma2Filter = "\x21\x01" // its id and the size of its one property, which codes the dictionary's size
	var largest uint64
	for at := 0; ; {
		found := bytes.Index(data[at:], []byte(lzma2Filter))
		if found < 0 {
			return largest
		}
		at += found + len(lzma2Filter)
		if at < len(data) && data[at] <= 40 && inBlockHeader(data, at) {
			code := uint64(data[at])
			largest = max(largest, (2+code%2)<<(code/2+11))
		}
	}
}

// inBlockHeader reports whether a position lies in a block header: a count of four-byte words, which ends in a CRC-32.
func inBlockHeader(data []byte, at int) bool {
	for start := max(0, at-longestBlockHeader); start < at; start++ {
		end := start + 4*int(data[start])
		if at < end && end+4 <= len(data) && crc32.ChecksumIEEE(data[start:end]) == binary.LittleEndian.Uint32(data[end:]) {
			return true
		}
	}
	return false
}
