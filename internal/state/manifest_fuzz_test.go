package state

import (
	"errors"
	"reflect"
	"runtime"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/dict"
	"github.com/kdelta-db/kdelta/internal/disk"
)

func FuzzManifest(f *testing.F) {
	full := Manifest{
		Settled: true, Unit: index.Nanosecond, Decimals: 9, Dates: true, Bipartite: true, KeepDuplicates: true,
		Columns: []string{"label"}, Runs: []dict.Run{{Object: 1, Names: 2, Nodes: 3}, {Object: 2, First: 2, Nodes: 1}},
		Segments: []Segment{{Object: 1 << 40, Len: 5, Start: index.MinTime, End: index.MaxTime, Decimals: 3}},
		Archives: []Archive{{Kind: algo.Truss, Delta: index.Inf, Names: []string{"p50"}, Parts: []Part{{Object: 4, Max: 1 << 62}}}},
	}
	for _, m := range []Manifest{{}, full} {
		data, _ := m.encode()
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
			v := newView(nil, m)
			for _, a := range v.Archives {
				v.Name(a)
			}
		} else if !errors.Is(err, disk.ErrDamaged) {
			t.Error(err)
		}
	})
}
