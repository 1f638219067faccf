package boltfile

import (
	"bytes"
	"encoding/binary"

	"github.com/kdelta-db/kdelta/internal/storage/record"
)

// findings are what a scan of every page has found.
type findings struct {
	records map[Object]map[string]finding
	// strays are the runs of pages that belong to no page with a sound head.
	strays []stray
}

// A finding is where a sound record lies.
type finding struct {
	extent
	checksum  uint32
	ambiguous bool // another record claims the same key, with other contents
}

type stray struct {
	offset int64
	data   []byte
}

func (f *findings) add(o Object, key, sealed []byte, offset int64) {
	if f.records[o] == nil {
		f.records[o] = map[string]finding{}
	}
	next := finding{
		extent:   extent{offset, int64(len(sealed))},
		checksum: binary.BigEndian.Uint32(sealed[len(sealed)-record.Overhead:]),
	}
	if earlier, found := f.records[o][string(key)]; found {
		next.ambiguous = earlier.ambiguous || earlier.checksum != next.checksum
	}
	f.records[o][string(key)] = next
}

// An entryVisitor gets an entry of a leaf. Header is its value if it is a bucket, and otherwise nil.
type entryVisitor func(key []byte, value extent, header []byte)

// eachEntry visits every entry of every leaf that has a sound head, inline ones too, whatever leads to it. It passes
// over the pages in skip.
func (s *Salvage) eachEntry(skip map[uint64]bool, visit entryVisitor) error {
	return s.eachPage(skip, func(_ uint64, p page, hasHead bool) {
		if hasHead {
			s.visitLeaf(p, visit)
		}
	})
}

func (s *Salvage) eachPage(skip map[uint64]bool, visit func(id uint64, p page, hasHead bool)) error {
	// A leaf may run beyond the end of a file that is cut short, and its first records still count.
	const longestLeaf = 1 << 30
	beyond := *s.whole
	beyond.pages += uint64(longestLeaf / beyond.pageSize)
	for id := uint64(2); id < s.whole.pages; id++ {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		if !skip[id] {
			p, err := beyond.load(id)
			visit(id, p, err == nil)
		}
	}
	return nil
}

func (s *Salvage) visitLeaf(p page, visit entryVisitor) {
	if p.flags() != leafFlag {
		return
	}
	fileEnd := int64(s.whole.pages) * s.whole.pageSize
	for i := range p.count() {
		e, err := s.whole.element(p, i)
		if err != nil {
			continue
		}
		key, err := s.whole.key(p, e)
		value := p.value(e)
		if err != nil || value.offset+value.size > fileEnd {
			continue
		}
		if !e.isBucket {
			visit(key, value, nil)
			continue
		}
		header, err := s.read(value)
		if err != nil {
			continue
		}
		visit(key, value, header)
		if len(header) >= bucketSize+headerSize && native.Uint64(header) == 0 {
			inline := header[bucketSize:]
			s.visitLeaf(page{head: inline, offset: value.offset + bucketSize, size: int64(len(inline))}, visit)
		}
	}
}

// unusedPages returns the pages that hold nothing of the last manifest, as far as the file still tells.
func (s *Salvage) unusedPages() map[uint64]bool {
	t := s.handle.tree.Load()
	if t == nil || s.Doubt != nil {
		return nil
	}
	unused := map[uint64]bool{}
	list, _ := t.freeList()
	for _, id := range list.ids {
		unused[id] = true
	}
	for id := t.pages; id < s.whole.pages; id++ {
		unused[id] = true
	}
	return unused
}

// scan reads the whole file, once. A record's checksum tells which object it belongs to.
func (s *Salvage) scan() error {
	if s.found != nil {
		return nil
	}
	const mostStrayBytes = 64 << 20
	found := &findings{records: map[Object]map[string]finding{}}
	var strayBytes, explainedTo int64
	note := func(key []byte, value extent, header []byte) {
		if header != nil || value.size < record.Overhead {
			return
		}
		sealed, err := s.read(value)
		if o := Object(record.Owner(key, sealed)); err == nil && s.named[o] {
			found.add(o, key, sealed, value.offset)
			explainedTo = max(explainedTo, value.offset+value.size)
		}
	}
	err := s.eachPage(s.unusedPages(), func(id uint64, p page, hasHead bool) {
		offset := int64(id) * s.whole.pageSize
		if hasHead {
			s.visitLeaf(p, note)
		} else if offset >= explainedTo && strayBytes < mostStrayBytes {
			data := make([]byte, s.whole.pageSize)
			n, _ := s.whole.file.ReadAt(data, offset) // what cannot be read is lost
			strayBytes += found.addStray(offset, data[:n])
		}
	})
	if err == nil {
		s.found = found
	}
	return err
}

// addStray returns how many bytes it keeps.
func (f *findings) addStray(offset int64, data []byte) int64 {
	if n := len(f.strays); n > 0 && f.strays[n-1].offset+int64(len(f.strays[n-1].data)) == offset {
		f.strays[n-1].data = append(f.strays[n-1].data, data...)
	} else if bytes.Count(data, []byte{0}) < len(data) {
		f.strays = append(f.strays, stray{offset, data})
	} else {
		return 0
	}
	return int64(len(data))
}

// searchStrays looks for records in leaves that have lost their heads. In a leaf, a value follows its key, so it is
// enough to find the key and then the place where the checksum fits.
func (s *Salvage) searchStrays(o Object, prefix []byte, keyLen int, plausible func(key []byte) bool) {
	// Each try may by chance find a checksum where there is none, about once in 2³² bytes.
	const mostBytesTried = 4 << 20
	if bytes.Count(prefix, []byte{0}) == len(prefix) { // it would be found everywhere
		return
	}
	tried := 0
	for _, run := range s.found.strays {
		for at := 0; tried < mostBytesTried; at++ {
			skipped := bytes.Index(run.data[at:], prefix)
			if skipped < 0 || at+skipped+keyLen > len(run.data) {
				break
			}
			at += skipped
			key, rest := run.data[at:at+keyLen], run.data[at+keyLen:]
			if _, known := s.found.records[o][string(key)]; known || !plausible(key) {
				continue
			}
			rest = rest[:min(len(rest), mostBytesTried/4)]
			if sealed, ok := record.Cut(uint64(o), key, rest); ok {
				s.found.add(o, key, sealed, run.offset+int64(at+keyLen))
			} else {
				tried += len(rest)
			}
		}
	}
}
