package boltfile

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/kdelta-db/kdelta/migrations"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openToWrite(t *testing.T, path string) *File {
	t.Helper()
	f, err := Open(t.Context(), path, Options{Write: true, Create: true, History: migrations.Released()})
	must(t, err)
	t.Cleanup(func() { must(t, f.Close()) })
	return f
}

// allBut needs the objects of [sample], but for some.
func allBut(garbage ...Object) Needs {
	named := Set{}
	for o := Object(1); o <= sampleObjects; o++ {
		if o%3 != 0 && !slices.Contains(garbage, o) {
			named[o] = true
		}
	}
	return Needs{Named: named}
}

const sampleObjects = 400

// sample returns a file with inline objects, branches, leaves of several pages and free pages.
func sample(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "test.db")
	f, r := openToWrite(t, path), rand.New(rand.NewPCG(1, 1))
	w, err := f.Begin(1<<20, allBut())
	must(t, err)
	for range sampleObjects {
		o, longest := w.NewObject(), 1<<r.IntN(14)
		for i := range 1 + r.IntN(12) {
			value := bytes.Repeat([]byte{byte(r.Uint32())}, r.IntN(longest))
			must(t, w.Put(o, Record{fmt.Append(nil, "key", i), value}))
		}
	}
	must(t, w.Publish([]byte("the manifest")))
	w.Finish(allBut())
	must(t, f.Close())
	return path
}

// expectBoltAgrees has bbolt check a file, and compares all that it finds there with what this package finds.
func expectBoltAgrees(t *testing.T, path string) {
	t.Helper()
	db, err := bolt.Open(path, 0, &bolt.Options{ReadOnly: true, PreLoadFreelist: true})
	must(t, err)
	defer func() { must(t, db.Close()) }()
	h, err := openHandle(path, os.O_RDONLY, 0)
	must(t, err)
	defer func() { must(t, h.close()) }()
	mine, err := h.refresh()
	must(t, err)
	must(t, mine.audit())
	s, err := mine.beginAudit()
	must(t, err)

	must(t, db.View(func(tx *bolt.Tx) error {
		for err := range tx.Check() {
			t.Error(err)
		}
		if mine.tx != uint64(tx.ID()) || int64(mine.pages)*mine.pageSize != tx.Size() {
			t.Errorf("the meta page gives %+v", mine)
		}
		for id := range mine.pages {
			info, err := tx.Page(int(id))
			must(t, err)
			if isFree := slices.Contains(s.list.ids, id); isFree != (info.Type == "free") {
				t.Errorf("page %d is %s, and free here: %t", id, info.Type, isFree)
			}
		}
		objects, listed := tx.Bucket([]byte(objectsBucket)), s.all
		return objects.ForEachBucket(func(name []byte) error {
			if len(listed) == 0 || !bytes.Equal(listed[0].name.key(), name) {
				return fmt.Errorf("object %x is not listed", name)
			}
			b, err := mine.open(listed[0].header)
			must(t, err)
			listed = listed[1:]
			return objects.Bucket(name).ForEach(func(key, want []byte) error {
				got, err := mine.find(b.root, key, nil)
				if err == nil && !bytes.Equal(got, want) {
					err = fmt.Errorf("%s of object %x differs", key, name)
				}
				return err
			})
		})
	}))
}

// This package depends on bbolt's private layout. If a new bbolt fails this test, keep the old one.
func TestPagesAreLaidOutAsThisPackageReadsThem(t *testing.T) { expectBoltAgrees(t, sample(t)) }

func TestBoltAcceptsAFileThatWasShortened(t *testing.T) {
	path := sample(t)
	f := openToWrite(t, path)
	before, err := f.Size()
	must(t, err)
	w, err := f.Begin(1<<16, allBut())
	must(t, err)
	for range 400 {
		must(t, w.Put(w.NewObject(), Record{[]byte("key"), make([]byte, 9000)}))
	}
	w.Abort(allBut())
	after, err := f.Size()
	must(t, errors.Join(err, f.Close()))
	if after > before {
		t.Errorf("the file has grown from %d to %d bytes", before, after)
	}
	expectBoltAgrees(t, path)
}

func TestLongFreeListComesBack(t *testing.T) {
	free := make([]uint64, longList+1)
	for i := range free {
		free[i] = uint64(1000 + i)
	}
	const span = 200
	file, err := os.Create(filepath.Join(t.TempDir(), "list"))
	must(t, err)
	defer func() { must(t, file.Close()) }()
	_, err = file.WriteAt(encodeFreeList(2, span, free), 2*usualPageLen)
	must(t, err)
	holder := &tree{file: file, pageSize: usualPageLen, pages: 1 << 20, listPage: 2, cache: newPageCache()}
	list, err := holder.freeList()
	if err != nil || !slices.Equal(list.ids, free) {
		t.Errorf("got %d pages: %v", len(list.ids), err)
	}
}

// spoil changes a file, given its tree and a leaf that holds records.
func spoil(t *testing.T, path string, change func(file []byte, s audit, leaf page)) {
	h, err := openHandle(path, os.O_RDONLY, 0)
	must(t, err)
	newest, err := h.refresh()
	must(t, err)
	s, err := newest.beginAudit()
	must(t, err)
	var leaf page
	for _, o := range s.all {
		if b, _ := s.open(o.header); b.id != 0 && b.root.flags() == leafFlag {
			leaf = b.root
		}
	}
	file, err := os.ReadFile(path)
	must(t, errors.Join(err, h.close()))
	change(file, s, leaf)
	must(t, os.WriteFile(path, file, 0o666))
}

func TestWriterTrustsOnlyAStampedFreeList(t *testing.T) {
	wrongHead := func(file []byte, _ audit, leaf page) { file[leaf.offset] ^= 1 }
	for name, c := range map[string]struct {
		change  func(file []byte, s audit, leaf page)
		refused bool
	}{
		"an object's page is not read": {wrongHead, false},
		"but it is without the stamp": {func(file []byte, s audit, leaf page) {
			wrongHead(file, s, leaf)
			file[s.metaAt+stampAt] ^= 1
		}, true},
		"a page in use is listed as free": {func(file []byte, s audit, leaf page) {
			native.PutUint64(file[s.list.offset+headerSize:], uint64(leaf.offset/s.pageSize))
		}, true},
	} {
		path := sample(t)
		spoil(t, path, c.change)
		if _, err := openToWrite(t, path).Begin(1<<20, allBut()); errors.Is(err, ErrDamaged) != c.refused {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestGarbageThatLeadsToALivePageStays(t *testing.T) {
	path := sample(t)
	var astray Object
	spoil(t, path, func(file []byte, s audit, leaf page) {
		i := slices.IndexFunc(s.all, func(o listed) bool { return native.Uint64(o.header) != 0 })
		o := s.all[i]
		astray = o.name
		at := o.listedAt + int64(bytes.Index(file[o.listedAt:], append(o.name.key(), o.header...)))
		native.PutUint64(file[at+8:], uint64(leaf.offset/s.pageSize))
	})
	f := openToWrite(t, path)
	w, err := f.Begin(1<<20, allBut())
	must(t, err)
	must(t, w.Publish([]byte("the next manifest")))
	w.Finish(allBut(astray))
	a, err := f.handle.tree.Load().beginAudit()
	must(t, err)
	must(t, a.claimObjects(func(o Object) bool { return o != astray }))
	if f.tidy {
		t.Error("the file counts as tidy")
	}
}

// Small objects fill many leaves of the list, of which a change reads only some.
func TestDamageInTheListOfObjectsDoesNotSpread(t *testing.T) {
	path := sample(t)
	sound, err := os.ReadFile(path)
	must(t, err)
	r, refused := rand.New(rand.NewPCG(2, 2)), 0
	for range 30 {
		must(t, os.WriteFile(path, sound, 0o666))
		var hit int64
		var objects []listed
		spoil(t, path, func(file []byte, s audit, _ page) {
			objects = s.all
			hit = objects[r.IntN(len(objects))].listedAt
			file[hit+int64(r.IntN(2*headerSize))] ^= 1 << r.IntN(8)
		})
		first := r.IntN(len(objects) - 30)
		var garbage []Object
		for _, o := range objects[first : first+30] {
			garbage = append(garbage, o.name)
		}

		f := openToWrite(t, path)
		w, err := f.Begin(1<<20, allBut())
		if errors.Is(err, ErrDamaged) {
			refused++
		} else {
			must(t, err)
			must(t, w.Publish([]byte("the next manifest")))
			w.Finish(allBut(garbage...))
			w, err = f.Begin(1, allBut(garbage...))
		}
		if err == nil { // overwrite whatever has been freed
			for range 100 {
				must(t, w.Put(w.NewObject(), Record{[]byte("key"), make([]byte, 2000)}))
			}
		}
		for _, o := range objects {
			if o.listedAt != hit && !slices.Contains(garbage, o.name) {
				_, err := f.Get(o.name, []byte("key0"), nil)
				must(t, err)
			}
		}
		must(t, f.Close())
	}
	if refused > 15 {
		t.Errorf("%d writers were refused, though they needed nothing of the damaged page", refused)
	}
}

func TestGarbageThatAReaderKeptIsCollectedLater(t *testing.T) {
	path := sample(t)
	reader, err := Open(t.Context(), path, Options{History: migrations.Released()})
	must(t, err)
	f := openToWrite(t, path)
	w, err := f.Begin(1<<20, allBut())
	must(t, err)
	must(t, w.Publish([]byte("the next manifest")))
	w.Finish(allBut(1))
	_, err = reader.Get(1, []byte("key0"), nil)
	must(t, errors.Join(err, reader.Close(), f.Close()))

	f = openToWrite(t, path)
	_, err = f.Begin(1<<20, allBut(1))
	must(t, err)
	if _, err := f.Get(1, []byte("key0"), nil); !errors.Is(err, errMissing) {
		t.Errorf("got %v", err)
	}
}

func TestNamesOfAFailedChangeAreNotUsedAgain(t *testing.T) {
	for _, abortCommits := range []bool{true, false} {
		path := sample(t)
		f := openToWrite(t, path)
		w, err := f.Begin(1, allBut())
		must(t, err)
		must(t, w.Put(w.NewObject(), Record{[]byte("key"), nil}))
		uncommitted := w.NewObject()
		if !abortCommits {
			w.failure = errors.New("the disk is full")
		}
		w.Abort(allBut())
		must(t, f.Close())

		w, err = openToWrite(t, path).Begin(1, allBut())
		must(t, err)
		if next := w.NewObject(); next <= uncommitted {
			t.Errorf("name %d follows %d", next, uncommitted)
		}
	}
}
