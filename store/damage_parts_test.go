package store_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/segment"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
	"github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

func editWithBbolt(t *testing.T, path string, edit func(*bolt.Tx) error) {
	t.Helper()
	db, err := bolt.Open(path, 0o666, nil)
	storetest.Must(t, err)
	storetest.Must(t, errors.Join(db.Update(edit), db.Close()))
}

func TestForeignFilesAreRefusedAndLeftAlone(t *testing.T) {
	other := storetest.Path(t)
	editWithBbolt(t, other, func(tx *bolt.Tx) error {
		_, err := tx.CreateBucket([]byte("objects"))
		return err
	})
	files := map[string][]byte{
		"empty": {}, "a line": []byte("a b 1\n"), "text": bytes.Repeat([]byte("a b 1\n"), 9000), "zeros": make([]byte, 1<<16),
		"SQLite": append([]byte("SQLite format 3\x00\x10\x00\x01\x01"), make([]byte, 1<<14)...),
		"gzip":   bytesOfFile(t, frozenFile(1)), "bbolt": bytesOfFile(t, other),
	}
	for _, mode := range []store.Mode{store.Read, store.Write, store.Create} {
		for name, data := range files {
			path := fileOfBytes(t, data)
			_, err := store.Open(t.Context(), path, store.Options{Mode: mode})
			if !errors.Is(err, store.ErrNotStore) || !bytes.Equal(bytesOfFile(t, path), data) || len(filesBeside(t, path)) != 1 {
				t.Errorf("%s in mode %d: %v, or it was changed", name, mode, err)
			}
		}
		if _, err := store.Open(t.Context(), t.TempDir(), store.Options{Mode: mode}); !errors.Is(err, store.ErrNotStore) {
			t.Errorf("a folder in mode %d: %v", mode, err)
		}
	}
}

func TestStoreWithoutItsFirstPagesIsDamagedAndNotForeign(t *testing.T) {
	file := thawLatest(t)
	clear(file[:2*bboltPage])
	if _, err := store.Open(t.Context(), fileOfBytes(t, file), store.Options{}); !errors.Is(err, store.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func frozenManifest(t *testing.T) snapshot.Manifest {
	v, release, err := snapshot.Of(storetest.Open(t, fileOfBytes(t, thawLatest(t)), store.Options{})).Pin()
	storetest.Must(t, err)
	defer release()
	return v.Manifest
}

// withSpoiltRecord returns the frozen store with a flip in the last record of an object.
func withSpoiltRecord(t *testing.T, o boltfile.Object) string {
	path := fileOfBytes(t, thawLatest(t))
	editWithBbolt(t, path, func(tx *bolt.Tx) error {
		b := tx.Bucket([]byte("objects")).Bucket(binary.BigEndian.AppendUint64(nil, uint64(o)))
		key, value := b.Cursor().Last()
		return b.Put(key, append([]byte{value[0] ^ 1}, value[1:]...))
	})
	return path
}

// openDamaged opens a store that is not expected to pass a check at clean-up.
func openDamaged(t *testing.T, path string, mode store.Mode) *store.Store {
	t.Helper()
	db, err := store.Open(t.Context(), path, store.Options{Mode: mode})
	storetest.Must(t, err)
	t.Cleanup(func() { storetest.Must(t, db.Close()) })
	return db
}

func expectFaults(t *testing.T, db *store.Store, o store.CheckOptions, want ...store.Fault) {
	t.Helper()
	got, err := db.Check(t.Context(), o)
	if errors.Is(err, store.ErrDamaged) != (len(want) > 0) {
		t.Fatalf("the check says %v: %+v", err, got)
	}
	for i, f := range got {
		got[i].Err, got[i].Archive = nil, store.Archive{Kind: f.Archive.Kind, Delta: f.Archive.Delta}
	}
	storetest.Same(t, "faults", got, want)
}

var fileFault = store.Fault{Part: "file", Span: index.Interval{From: index.MaxTime, To: index.MinTime}}

func trussFault(s snapshot.Segment) store.Fault {
	return store.Fault{
		Part: "archive", Archive: store.Archive{Kind: algo.Truss, Delta: 200}, Span: index.Interval{From: s.Start, To: s.End},
	}
}

func rebuildTruss(t *testing.T, db *store.Store) {
	t.Helper()
	spec := store.ArchiveSpec{Kind: algo.Truss, Delta: "20"}
	_, err := db.Drop(t.Context(), spec)
	storetest.Must(t, err)
	_, err = db.Decompose(t.Context(), spec)
	storetest.Must(t, err)
	if faults, _ := db.Check(t.Context(), store.CheckOptions{}); len(faults) > 0 { // what could not be deleted safely
		expectFaults(t, db, store.CheckOptions{}, fileFault)
		storetest.Must(t, db.Compact(t.Context()))
	}
	info, err := db.Info()
	storetest.Must(t, err)
	expectFrozen(t, db, frozenNetwork(), info.FormatVersion)
}

func TestCheckNamesWhatIsAffected(t *testing.T) {
	m := frozenManifest(t)
	s := m.Segments[1]

	db := openDamaged(t, withSpoiltRecord(t, s.Object), store.Write)
	expectFaults(t, db, store.CheckOptions{Deep: true}, store.Fault{Part: "edges", Span: index.Interval{From: s.Start, To: s.End}})
	expectFrozenEdges(t, db, frozenNetwork(), query.Selection{Delta: frozenP50, From: "100"})
	if _, err := storetest.Edges(t.Context(), db, query.Selection{}); err == nil || !strings.Contains(err.Error(), frozenClock.HumanTime(s.Start)) {
		t.Errorf("reading the damaged edges: %v", err)
	}
	if err := db.Compact(t.Context()); !errors.Is(err, store.ErrDamaged) {
		t.Errorf("compacting the damaged edges: %v", err)
	}

	db = openDamaged(t, withSpoiltRecord(t, m.Runs[0].Object), store.Read)
	expectFaults(t, db, store.CheckOptions{}, store.Fault{Part: "dictionary", Span: m.Span()})
	if _, err := storetest.Edges(t.Context(), db, query.Selection{}); err == nil || !strings.Contains(err.Error(), "in the dictionary") {
		t.Errorf("reading the damaged ids: %v", err)
	}

	db = openDamaged(t, withSpoiltRecord(t, m.Archives[2].Parts[1].Object), store.Write)
	expectFaults(t, db, store.CheckOptions{Deep: true}, trussFault(s))
	expectFrozenEdges(t, db, frozenNetwork(), query.Selection{Delta: frozenP50})
	rebuildTruss(t, db)
}

// bbolt cannot delete a bucket whose pages are malformed, and would free a live page for one whose page has a number.
func TestArchiveWithDamagedStructureCanBeRebuilt(t *testing.T) {
	m := frozenManifest(t)
	const pageNumber, pageFlags = 0, 8
	// What comes before the page of an inline bucket.
	name := append(binary.BigEndian.AppendUint64(nil, uint64(m.Archives[2].Parts[1].Object)), make([]byte, 16)...)
	for at, want := range map[int][]store.Fault{pageNumber: {fileFault}, pageFlags: {fileFault, trussFault(m.Segments[1])}} {
		file := thawLatest(t)
		for _, rest := range bytes.Split(file, name)[1:] { // free pages may have copies
			rest[at] ^= 8
		}
		db := openDamaged(t, fileOfBytes(t, file), store.Write)
		expectFaults(t, db, store.CheckOptions{}, want...)
		rebuildTruss(t, db)
	}
}

// oneToABlock returns the records of an archive's part with one number in each block, and the highest of the numbers.
func oneToABlock(t *testing.T, numbers []int64) ([]boltfile.Record, int64) {
	t.Helper()
	block := func(lo, hi int) ([]byte, int64, error) { return codec.Pack(nil, numbers[lo:hi]), numbers[lo], nil }
	records, highest, err := new(segment.Encoder).EncodePacked(segment.Shape{Len: len(numbers), BlockLen: 1}, block)
	storetest.Must(t, err)
	return records, highest
}

func TestCheckFindsWrongNumbers(t *testing.T) {
	for _, wrongHeader := range []bool{false, true} {
		db := openDamaged(t, fileOfBytes(t, thawLatest(t)), store.Write)
		var fault store.Fault
		storetest.Must(t, snapshot.Of(db).Change(t.Context(), func(d *snapshot.Draft) error {
			v, a := d.View(), &d.Archives[2]
			numbers := make([]int64, v.Segments[0].Len)
			storetest.Must(t, v.Column(*a).Numbers(0, numbers))
			right, highest := oneToABlock(t, numbers)
			numbers[slices.Index(numbers, 0)]++
			records, _ := oneToABlock(t, numbers)
			if wrongHeader {
				copy(records, right[:len(right)-1])
			}
			a.Parts, fault = slices.Clone(a.Parts), trussFault(v.Segments[0])
			a.Parts[0] = snapshot.Part{Object: d.Writer.NewObject(), Max: highest}
			return d.Writer.Put(a.Parts[0].Object, records...)
		}))
		if !wrongHeader {
			expectFaults(t, db, store.CheckOptions{})
		}
		expectFaults(t, db, store.CheckOptions{Deep: !wrongHeader}, fault)
	}
}

func TestEitherMetaPageCanBeLost(t *testing.T) {
	for name, change := range crashChanges {
		path := storetest.Path(t)
		if !change.creates {
			path = fileOfBytes(t, thawLatest(t))
		}
		db := storetest.Open(t, path, store.Options{Mode: store.Create})
		storetest.Resize(db, 100, 1000, 1000)
		storetest.Must(t, change.do(t.Context(), db))
		want, err := storetest.Read(t.Context(), db)
		storetest.Must(t, errors.Join(err, db.Close()))
		for page := range 2 {
			file := bytesOfFile(t, path)
			clear(file[page*bboltPage:][:bboltPage])
			db := openDamaged(t, fileOfBytes(t, file), store.Write)
			got, err := storetest.Read(t.Context(), db)
			storetest.Must(t, err)
			storetest.Same(t, name, got, want)
			expectFaults(t, db, store.CheckOptions{}, fileFault)
			_, err = db.Decompose(t.Context(), crashSpecs[0])
			storetest.Must(t, err)
			expectFaults(t, db, store.CheckOptions{})
		}
	}
}

// A writer that is killed just after it has published leaves the only way to its change in the newest meta page.
func TestLostChangeIsNotPassedOver(t *testing.T) {
	ctx, path := t.Context(), fileOfBytes(t, thawLatest(t))
	db := storetest.Open(t, path, store.Options{Mode: store.Write})
	want, err := storetest.Read(ctx, db)
	storetest.Must(t, err)
	file := snapshot.Of(db).File()
	manifest := file.Manifest()
	writer, err := file.Begin(1, boltfile.Needs{})
	storetest.Must(t, err)
	storetest.Must(t, errors.Join(writer.Publish(manifest), db.Close()))
	const commitAt = 64
	data, newest := bytesOfFile(t, path), 0
	if binary.NativeEndian.Uint64(data[bboltPage+commitAt:]) > binary.NativeEndian.Uint64(data[commitAt:]) {
		newest = bboltPage
	}
	clear(data[newest:][:bboltPage])
	storetest.Must(t, os.WriteFile(path, data, 0o666))

	_, opening := store.Open(ctx, path, store.Options{})
	db = storetest.Open(t, path, store.Options{Mode: store.Write})
	_, asking := db.Info()
	for _, err := range []error{opening, asking, crashChanges["append"].do(ctx, db), crashChanges["drop"].do(ctx, db)} {
		if !errors.Is(err, store.ErrDamaged) || !strings.Contains(err.Error(), "compact") {
			t.Errorf("got %v", err)
		}
	}
	storetest.Must(t, db.Compact(ctx))
	got, err := storetest.Read(ctx, db)
	storetest.Must(t, err)
	storetest.Same(t, "after compacting", got, want)
}

func TestFileCutShortUnderAReader(t *testing.T) {
	path := fileOfBytes(t, thawLatest(t))
	db := openDamaged(t, path, store.Read)
	if err := os.Truncate(path, 0); err != nil {
		t.Skip("this system protects an open file:", err)
	}
	if _, err := storetest.Read(t.Context(), db); !errors.Is(err, store.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}
