package edgelist

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"

	"golang.org/x/text/encoding/unicode"
)

// A stream is the bytes of a file, or of something inside one.
type stream struct {
	io.Reader
	whole *io.SectionReader // the same bytes, if they can be read in any order
}

// open returns the file's table, after taking off whatever is wrapped around it.
func (f *file) open(path string) (table, error) {
	const deepest, sniffSize = 8, 1024
	in, err := f.openPath(path)
	if err != nil {
		return nil, err
	}
	for range deepest {
		buffered := bufio.NewReaderSize(in.Reader, 64<<10)
		in.Reader = buffered
		head, err := buffered.Peek(sniffSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		switch kind := sniff(head); {
		case kind == "gzip" || kind == "zstd" || kind == "bzip2" || kind == "xz":
			in, err = f.decompress(kind, in)
		case kind == "tar":
			in, err = f.tarMember(in)
		case kind == "zip":
			var workbook table
			if in, workbook, err = f.unzip(in); workbook != nil {
				return workbook, nil
			}
		case f.format == xlsxFormat:
			return nil, errors.New("it is not an xlsx workbook (see --input-format)")
		case f.format == parquetFormat || (f.format == anyFormat && kind == "parquet"):
			return f.openParquet(in)
		case f.format == anyFormat && kind != "":
			return nil, fmt.Errorf("it is %s, which cannot be read: save the edges as CSV, JSON Lines, Parquet or xlsx", kind)
		default:
			return f.openText(buffered, head)
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, errors.New("it is wrapped in too many archives")
}

// sniff names the kind of file that starts with head. It returns "" for what may be text.
func sniff(head []byte) string {
	for _, known := range []struct {
		at          int
		magic, kind string
	}{
		{0, "\x1f\x8b", "gzip"},
		{0, "\x28\xb5\x2f\xfd", "zstd"},
		{1, "\x2a\x4d\x18", "zstd"}, // a skippable frame
		{4, "1AY&SY", "bzip2"},
		{4, "\x17rE8P\x90", "bzip2"}, // of nothing
		{0, "\xfd7zXZ\x00", "xz"},
		{0, "PK\x03\x04", "zip"},
		{0, "PK\x05\x06", "zip"}, // of nothing
		{257, "ustar\x00", "tar"},
		{257, "ustar  \x00", "tar"},
		{0, "PAR1\x15", "parquet"},
		{0, "\xd0\xcf\x11\xe0", "an old or encrypted Excel file"},
		{0, "7z\xbc\xaf", "a 7z archive"},
		{0, "Rar!\x1a", "a RAR archive"},
		{0, "\x04\x22\x4d\x18", "an LZ4 file"},
		{0, "ARROW1\x00", "an Arrow file"},
		{0, "SQLite format 3\x00", "an SQLite database"},
		{0, "\x93NUMPY", "a NumPy array"},
		{0, "%PDF-", "a PDF document"},
		{0, "<?xml", "XML"},
		{0, "<!DOCTYPE", "a web page"},
		{0, "<!doctype", "a web page"},
		{0, "<html", "a web page"},
		{0, "version https://git-lfs", "a Git LFS pointer"},
	} {
		if len(head) > known.at && bytes.HasPrefix(head[known.at:], []byte(known.magic)) {
			return known.kind
		}
	}
	return ""
}

func (f *file) openPath(path string) (stream, error) {
	if path == "-" && f.Stdin != nil {
		return f.interruptible(f.Stdin), nil
	} else if path == "-" {
		return f.interruptible(os.Stdin), nil
	}
	opened, err := os.Open(path)
	if err != nil {
		return stream{}, withoutPath(err)
	}
	f.onClose(func() { _ = opened.Close() })
	info, err := opened.Stat()
	switch {
	case err != nil:
		return stream{}, err
	case info.IsDir():
		return stream{}, errors.New("it is a folder: name the files in it")
	case !info.Mode().IsRegular():
		return f.interruptible(opened), nil
	}
	return section(meter{f.ctx, opened, &f.bytesRead}, info.Size()), nil
}

func section(data io.ReaderAt, size int64) stream {
	return stream{io.NewSectionReader(data, 0, size), io.NewSectionReader(data, 0, size)}
}

// A meter counts the bytes read from a file, and stops reading when its context ends.
type meter struct {
	ctx   context.Context
	file  io.ReaderAt
	count *atomic.Int64
}

func (m meter) ReadAt(p []byte, offset int64) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.file.ReadAt(p, offset)
	m.count.Add(int64(n))
	return n, err
}

// interruptible reads a pipe or a terminal on a goroutine of its own, so that waiting for it ends with the
// context. That goroutine lasts until its pending read returns.
func (f *file) interruptible(from io.Reader) stream {
	r, w := io.Pipe()
	context.AfterFunc(f.ctx, func() { w.CloseWithError(f.ctx.Err()) })
	go func() {
		buffer := make([]byte, 64<<10)
		for {
			n, err := from.Read(buffer)
			f.bytesRead.Add(int64(n))
			if _, closed := w.Write(buffer[:n]); err != nil || closed != nil {
				w.CloseWithError(err)
				return
			}
		}
	}()
	return stream{Reader: r}
}

// randomAccess returns the bytes of a stream, copied to a temporary file if need be.
func (f *file) randomAccess(in stream) (*io.SectionReader, error) {
	if in.whole != nil {
		return in.whole, nil
	}
	temp, err := newTempFile()
	if err != nil {
		return nil, err
	}
	f.onClose(temp.discard)
	size, err := io.Copy(temp, in.Reader)
	return io.NewSectionReader(meter{f.ctx, temp, new(atomic.Int64)}, 0, size), err
}

// A tempFile leaves nothing behind. Where the system allows, it has no name even while in use.
type tempFile struct {
	*os.File
	named bool
}

func newTempFile() (*tempFile, error) {
	file, err := os.CreateTemp("", "kdelta-input-*")
	if err != nil {
		return nil, fmt.Errorf("making a temporary file (TMPDIR says where): %w", err)
	}
	return &tempFile{file, os.Remove(file.Name()) != nil}, nil
}

func (t *tempFile) discard() {
	if _ = t.Close(); t.named {
		_ = os.Remove(t.Name())
	}
}

// openText returns the table of a file of delimited text or JSON.
func (f *file) openText(in *bufio.Reader, head []byte) (table, error) {
	found, mark := sniffEncoding(head)
	if mark == 0 && f.encoding != nil {
		found = f.encoding
	} else if found != nil && found != unicode.UTF8 {
		f.note("the text is in %v", found)
	}
	if _, err := in.Discard(mark); err != nil {
		return nil, err
	}
	w := &window{ctx: f.ctx, from: in, step: f.chunkSize, line: 1}
	if f.layout.transcoded = found != nil && found != unicode.UTF8; f.layout.transcoded {
		w.from = found.NewDecoder().Reader(in)
	}
	f.layout.onlyUTF8 = f.encoding != nil
	if err := w.fill(); err != nil {
		return nil, err
	}
	if f.format == anyFormat && isBinary(w.data[:min(len(w.data), 4096)]) {
		return nil, errors.New("it is not text, JSON, Parquet or xlsx (see --input-format and --encoding)")
	}
	if f.format == jsonFormat || (f.format == anyFormat && isJSON(w.data)) {
		return newJSONTable(w), nil
	}
	d := f.dialect
	if !f.hasSeparator {
		var err error
		if d.separator, err = findSeparator(w, d, &f.times); err != nil {
			return nil, err
		}
	}
	f.layout.dialect = d
	return &textTable{w, newSplitter(d)}, nil
}
