package snapshot

import (
	"errors"
	"reflect"
	"runtime"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/dict"
)

// version1 spells out a manifest with the fields that the frozen store leaves at zero.
const version1 = "\x8a\xa7settled\xc3\xa4unit\x04\xa8decimals\x09\xa5dates\xc3\xa9bipartite\xc3\xafkeep_duplicates\xc3" +
	"\xa7columns\x91\xa5label\xaadictionary\x92" +
	"\x84\xa6object\x01\xa5first\x00\xa5names\x02\xa5nodes\x03\x84\xa6object\x02\xa5first\x02\xa5names\x00\xa5nodes\x01" +
	"\xa8segments\x91\x95\xcf\x00\x00\x01\x00\x00\x00\x00\x00\x05" +
	"\xd3\x80\x00\x00\x00\x00\x00\x00\x00\xcf\x7f\xff\xff\xff\xff\xff\xff\xff\x03" +
	"\xa8archives\x91\x84\xa4kind\x01\xa5delta\xcf\xff\xff\xff\xff\xff\xff\xff\xff\xa5names\x91\xa3p50" +
	"\xa5parts\x91\x92\x04\xcf\x40\x00\x00\x00\x00\x00\x00\x00"

func FuzzManifest(f *testing.F) {
	full := Manifest{
		Settled: true, Unit: index.Nanosecond, Decimals: 9, Dates: true, Bipartite: true, KeepDuplicates: true,
		Columns: []string{"label"}, Runs: []dict.Run{{Object: 1, Names: 2, Nodes: 3}, {Object: 2, First: 2, Nodes: 1}},
		Segments: []Segment{{Object: 1 << 40, Len: 5, Start: index.MinTime, End: index.MaxTime, Decimals: 3}},
		Archives: []Archive{{Kind: algo.Truss, Delta: index.Inf, Names: []string{"p50"}, Parts: []Part{{Object: 4, Max: 1 << 62}}}},
	}
	empty, _ := new(Manifest).encode()
	encoded, _ := full.encode()
	indexed := full.clone()
	indexed.Directed, indexed.Runs[1].Packed = true, true
	indexed.Segments[0].Index, indexed.Segments[0].Slot = 9, 511
	withTable, _ := indexed.encode()
	for text, m := range map[string]Manifest{string(empty): {}, string(encoded): full, version1: full, string(withTable): indexed} {
		data := []byte(text)
		if got, err := decodeManifest(data); err != nil || !reflect.DeepEqual(got, m) {
			f.Fatalf("got %+v (%v), want %+v", got, err, m)
		}
		f.Add(data)
	}
	f.Add([]byte("\x81\xa8segments\xdd\x00\x40\x00\x00")) // claims four million
	f.Fuzz(func(t *testing.T, data []byte) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		m, err := decodeManifest(data)
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > uint64(16<<20+1000*len(data)) {
			t.Errorf("%d bytes were allocated", after.TotalAlloc-before.TotalAlloc)
		}
		if err == nil {
			v := newView(nil, m, 1<<20)
			for _, a := range v.Archives {
				v.Name(a)
			}
		} else if !errors.Is(err, boltfile.ErrDamaged) {
			t.Error(err)
		}
	})
}
