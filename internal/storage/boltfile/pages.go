package boltfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
	"syscall"

	"github.com/kdelta-db/kdelta/internal/base/memo"
)

// bbolt trusts its pages. One flipped bit in a pointer makes it fault, or recurse until the stack overflows, which no
// recover catches. So bbolt does the locking, the transactions and all writing, and this file finds records, with
// plain reads and a check on every step. Plain reads also get the system's read-ahead, which bbolt's map turns off.

// The layout of bbolt's pages, in its file format 2.
const (
	headerSize  = 16 // page id u64, flags u16, count u16, overflow u32
	elementSize = 16 // branch: pos u32, key size u32, child u64; leaf: flags u32, pos u32, key size u32, value size u32
	bucketSize  = 16 // root u64, sequence u64; then the only page, if root is 0

	branchFlag, leafFlag, freelistFlag = 0x01, 0x02, 0x10

	maxDepth = 32
	maxKey   = 64
)

var native = binary.NativeEndian

// A tree reads the pages of one transaction.
type tree struct {
	file     *os.File
	pageSize int64
	pages    uint64 // in use
	tx       int
	root     uint64
	cache    *memo.Cache[pageID, page]
}

// A page is one node of a tree, which may run over several of the file's pages.
type page struct {
	head         []byte // its first bytes, or all of an inline bucket
	offset, size int64
}

func (p page) flags() uint16 { return native.Uint16(p.head[8:]) }
func (p page) count() int    { return int(native.Uint16(p.head[10:])) }

// An element is an entry of a page.
type element struct {
	at, keySize, valueSize int64
	child                  uint64
	isBucket               bool
}

type bucket struct {
	root     page
	id       uint64 // of the root page, or 0 if it is inline
	sequence uint64
}

// A pageID names a page as one transaction sees it.
type pageID struct {
	tx int
	id uint64
}

func (t *tree) page(id uint64) (page, error) {
	return t.cache.Get(pageID{t.tx, id}, func() (page, error) { return t.load(id) })
}

func (t *tree) load(id uint64) (page, error) {
	if id < 2 || id >= t.pages {
		return page{}, Damaged("a pointer leads to page %d of %d", id, t.pages)
	}
	// Most leaves hold a few large records, and only their elements are worth keeping.
	const usualHead, usualEntry = 128, elementSize + 24
	p := page{head: make([]byte, min(usualHead, t.pageSize)), offset: int64(id) * t.pageSize}
	err := t.read(p.head, p.offset)
	if err == nil && headerSize+p.count()*elementSize > usualHead {
		p.head = make([]byte, min(int64(headerSize+p.count()*usualEntry), t.pageSize))
		err = t.read(p.head, p.offset)
	}
	if err != nil {
		return p, err
	}
	span := uint64(native.Uint32(p.head[12:])) + 1
	if p.size = int64(span) * t.pageSize; native.Uint64(p.head) != id || id+span > t.pages {
		return p, Damaged("page %d has a wrong header", id)
	}
	return p, nil
}

func (t *tree) read(dst []byte, offset int64) error {
	_, err := t.file.ReadAt(dst, offset)
	if errors.Is(err, io.EOF) {
		return Damaged("the file is cut short")
	}
	if errors.Is(err, syscall.EIO) {
		return Damaged("the disk cannot read %d bytes at %d", len(dst), offset)
	}
	return err
}

// bytes returns a part of a page.
func (t *tree) bytes(p page, at, n int64) ([]byte, error) { return t.bytesIn(nil, p, at, n) }

// bytesIn is like bytes, and uses room if it must read and that is large enough.
func (t *tree) bytesIn(room []byte, p page, at, n int64) ([]byte, error) {
	switch {
	case at+n > p.size:
		return nil, Damaged("an entry runs past the end of its page")
	case at+n <= int64(len(p.head)):
		return p.head[at : at+n], nil
	}
	data := slices.Grow(room[:0], int(n))[:n]
	return data, t.read(data, p.offset+at)
}

func (t *tree) element(p page, i int) (element, error) {
	at := int64(headerSize + i*elementSize)
	raw, err := t.bytes(p, at, elementSize)
	if err != nil {
		return element{}, err
	}
	word := func(i int) int64 { return int64(native.Uint32(raw[4*i:])) }
	var e element
	switch p.flags() {
	case branchFlag:
		e = element{at: at + word(0), keySize: word(1), child: native.Uint64(raw[8:])}
	case leafFlag:
		e = element{at: at + word(1), keySize: word(2), valueSize: word(3), isBucket: word(0)&1 != 0}
	}
	if e.keySize == 0 || e.keySize > maxKey || e.at+e.keySize+e.valueSize > p.size {
		return e, Damaged("a page has a malformed entry")
	}
	return e, nil
}

func (t *tree) key(p page, e element) ([]byte, error) { return t.bytes(p, e.at, e.keySize) }

var errMissing = Damaged("a record is missing")

// find returns the value of a key below a page, perhaps in room.
func (t *tree) find(p page, key, room []byte) ([]byte, error) {
	for range maxDepth {
		var last element // whose key is not above the one sought
		order := 1
		for lo, hi := 0, p.count(); lo < hi && order != 0; {
			mid := (lo + hi) / 2
			e, err := t.element(p, mid)
			if err != nil {
				return nil, err
			}
			k, err := t.key(p, e)
			if err != nil {
				return nil, err
			}
			if order = bytes.Compare(k, key); order > 0 {
				hi = mid
			} else {
				lo, last = mid+1, e
			}
		}
		if p.flags() == leafFlag && order == 0 {
			return t.bytesIn(room, p, last.at+last.keySize, last.valueSize)
		}
		if last.child == 0 {
			return nil, errMissing
		}
		var err error
		if p, err = t.page(last.child); err != nil {
			return nil, err
		}
	}
	return nil, Damaged("its pages form a loop")
}

// bucket follows a path of names from the top of the file.
func (t *tree) bucket(path ...[]byte) (b bucket, err error) {
	b.id = t.root
	b.root, err = t.page(t.root)
	for _, name := range path {
		var value []byte
		if err == nil {
			value, err = t.find(b.root, name, nil)
		}
		if err == nil {
			b, err = t.open(value)
		}
	}
	return b, err
}

// open reads the value that stands for a bucket.
func (t *tree) open(value []byte) (b bucket, err error) {
	if len(value) < bucketSize {
		return b, Damaged("a bucket has a wrong header")
	}
	b.id, b.sequence = native.Uint64(value), native.Uint64(value[8:])
	if b.id != 0 {
		b.root, err = t.page(b.id)
		return b, err
	}
	b.root = page{head: value[bucketSize:], size: int64(len(value) - bucketSize)}
	if b.root.size < headerSize || b.root.flags() != leafFlag {
		return b, Damaged("a bucket has a wrong header")
	}
	return b, nil
}
