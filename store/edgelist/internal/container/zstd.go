package container

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zstd"

	"github.com/kdelta-db/kdelta/internal/base/option"
)

// A zstdReader unpacks zstd data within a limit on memory.
//
// A frame declares a window, which is how far back its data may refer, and the decoder allocates that much. Files
// made by "zstd --long=31" declare 2 GiB however short they are. So a window beyond the limit is narrowed to the
// limit, and the file fails only if its data does refer further back.
type zstdReader struct {
	decoder  *zstd.Decoder
	declared uint64 // the first frame's window, if it was narrowed
	window   uint64 // the one in use
	unpacked uint64
}

func (f *File) newZstdReader(in *bufio.Reader) (io.Reader, error) {
	limit := uint64(1) << (bits.Len64(uint64(f.options.Memory)) - 1) // the power of two at or below
	r := &zstdReader{window: limit}
	if f.options.OnlyStart {
		r.window = min(limit, UsualWindow)
	}
	var from io.Reader = in
	head, _ := in.Peek(zstd.HeaderMaxSize) // the decoder reports a short one
	var frame zstd.Header
	if frame.Decode(head) == nil && !frame.Skippable {
		if frame.SingleSegment && frame.FrameContentSize > limit {
			return nil, errWindow("zstd", frame.FrameContentSize)
		}
		if frame.WindowSize > r.window {
			r.declared = frame.WindowSize
			from = withWindow(in, head, r.window)
		}
	}
	var err error
	r.decoder, err = zstd.NewReader(from, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(limit))
	if err != nil {
		return nil, err
	}
	f.OnClose(r.decoder.Close)
	return r, nil
}

// withWindow returns a frame that starts with head, changed to declare a window that is a power of two.
func withWindow(in *bufio.Reader, head []byte, window uint64) io.Reader {
	const descriptorAt, leastExponent = 5, 10
	changed := bytes.Clone(head)
	changed[descriptorAt] = byte(bits.TrailingZeros64(window)-leastExponent) << 3
	_, _ = in.Discard(len(head)) // they are in its buffer
	return io.MultiReader(bytes.NewReader(changed), in)
}

func (r *zstdReader) Read(p []byte) (int, error) {
	const largestBlock = 128 << 10
	n, err := r.decoder.Read(p)
	r.unpacked += uint64(n)
	switch {
	case err == nil, errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return n, err
	case r.declared > 0 && r.unpacked+largestBlock >= r.window:
		return n, errWindow("zstd", r.declared)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return n, explained{option.Errorf("unpacking its zstd data takes more than half of the memory budget: raise {memory}, or unpack it first")}
	}
	return n, err
}
