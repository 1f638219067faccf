package edgelist

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

func (f *file) decompress(kind string, in stream) (stream, error) {
	var out io.Reader
	var err error
	switch kind {
	case "gzip":
		out, err = gzip.NewReader(in.Reader)
	case "bzip2":
		out = bzip2.NewReader(in.Reader)
	case "xz":
		out, err = newXZReader(in.Reader)
	default:
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(in.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(2<<30)); err == nil {
			f.onClose(decoder.Close)
		}
		out = decoder
	}
	if err != nil {
		return stream{}, damaged(kind, err)
	}
	return stream{Reader: unpacker{kind, out}}, nil
}

// An unpacker reads compressed data, and says what its errors mean.
type unpacker struct {
	kind string
	from io.Reader
}

func (u unpacker) Read(p []byte) (int, error) {
	n, err := u.from.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(u.kind, err)
	}
	return n, err
}

func damaged(kind string, err error) error {
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the %s data is truncated or damaged: %w", kind, err)
}

// An xzReader insists on the footer, since package xz takes a cut between two blocks for the end.
type xzReader struct {
	*xz.Reader
	tail *tail
}

func newXZReader(from io.Reader) (io.Reader, error) {
	end := new(tail)
	r, err := xz.NewReader(bufio.NewReader(io.TeeReader(from, end)))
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
