package container

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/message"
)

func (f *File) decompress(kind string, in *bufio.Reader) (stream, error) {
	var out io.Reader
	var err error
	switch kind {
	case "gzip":
		out, err = gzip.NewReader(in)
	case "bzip2":
		out = bzip2.NewReader(in)
	case "xz":
		out, err = newXZReader(in, f.options.Memory)
	case "zstd":
		out, err = f.newZstdReader(in)
	}
	if err != nil {
		return stream{}, unpackError(kind, err)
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
		err = unpackError(u.kind, err)
	}
	return n, err
}

// An explained error already says why data cannot be unpacked, and is not to be called damage.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

// unpackError returns the error of a decompressor in words for the user.
func unpackError(kind string, err error) error {
	switch {
	case errors.As(err, new(explained)):
		return err
	case kind == "xz" && strings.Contains(err.Error(), "filter"): // package xz does not export these errors
		return explained{errors.New("it is compressed by xz with a filter, which cannot be read: unpack it first, or recompress it without one")}
	}
	return message.Damaged(kind, err)
}

// errWindow is the error for data that refers further back than the budget allows a decompressor to remember.
func errWindow(kind string, window uint64) error {
	const mib = 1 << 20
	return explained{option.Errorf("unpacking its %s data takes %d MiB, which is more than half of the memory budget: "+
		"give {memory %dMB}, or unpack it first", kind, window/mib, 2*window/mib)}
}
