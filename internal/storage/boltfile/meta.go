package boltfile

import (
	"errors"
	"hash/fnv"
)

// Pages 0 and 1 are bbolt's meta pages. Commits write them in turn, and where one fails its checksum, bbolt uses the
// other without a word.

// The layout of a meta page, after its header.
const (
	magic                              = 0xED0CDAED // at 0
	freelistAt, txAt, sumAt, metaBytes = 32, 48, 56, 64
)

var errMetaPage = Damaged("one of its two meta pages fails its checksum, which the next change repairs")

func (t *tree) meta(no int64) ([]byte, error) {
	meta := make([]byte, metaBytes)
	if err := t.read(meta, no*t.pageSize+headerSize); err != nil {
		return nil, err
	}
	sum := fnv.New64a()
	sum.Write(meta[:sumAt])
	if sum.Sum64() != native.Uint64(meta[sumAt:]) {
		return nil, errMetaPage
	}
	return meta, nil
}

func (t *tree) bothMetas() error {
	_, err := t.meta(0)
	if err == nil {
		_, err = t.meta(1)
	}
	return err
}

// freelist returns the page that lists the free pages, and those.
func (t *tree) freelist() (list page, ids []uint64, err error) {
	meta, err := t.meta(0)
	if err != nil || native.Uint64(meta[txAt:]) != uint64(t.tx) {
		meta, err = t.meta(1)
	}
	if err == nil {
		list, err = t.page(native.Uint64(meta[freelistAt:]))
	}
	if err != nil {
		return list, nil, err
	}
	at, count := int64(headerSize), uint64(list.count())
	if count == 0xFFFF { // the real count comes first
		at, count = at+8, native.Uint64(list.head[at:])
	}
	if list.flags() != freelistFlag || count > t.pages {
		return list, nil, Damaged("the list of free pages is malformed")
	}
	raw, err := t.bytes(list, at, 8*int64(count))
	for ; len(raw) > 0; raw = raw[8:] {
		ids = append(ids, native.Uint64(raw))
	}
	return list, ids, err
}

// latest makes sure that no damaged meta page hides a later manifest, as one can if [Writer.Finish] did not commit.
// The top page of that manifest's commit would lie where this tree has none of its own.
func (t *tree) latest() error {
	if err := t.bothMetas(); !errors.Is(err, errMetaPage) {
		return err
	}
	mine, err := t.bucket([]byte(metaBucket))
	if err != nil {
		return err
	}
	info, err := t.file.Stat()
	if err != nil {
		return err
	}
	_, unused, err := t.freelist()
	if err != nil {
		return err
	}
	whole := *t
	whole.pages = uint64(info.Size() / t.pageSize)
	for id := t.pages; id < whole.pages; id++ {
		unused = append(unused, id)
	}
	for _, whole.root = range unused {
		if other, err := whole.bucket([]byte(metaBucket)); err == nil && other.sequence > mine.sequence {
			return Damaged("a meta page fails its checksum, and the last change may be lost with it; compact the store to go on without that change")
		}
	}
	return nil
}
