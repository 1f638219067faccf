package dict

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// bareRecords are those of one object, without checksums.
type bareRecords map[string][]byte

func (r bareRecords) Get(_ boltfile.Object, key, _ []byte) ([]byte, error) {
	if value, found := r[string(key)]; found {
		return value, nil
	}
	return nil, boltfile.ErrDamaged
}

// FuzzRun replaces one record of a run. Every use of the run must succeed or report damage.
func FuzzRun(f *testing.F) {
	whole := bareRecords{
		string(key(pagesTag, 0)):    codec.PackSorted(nil, []uint32{0}),
		string(key(bucketTag, 0)):   packBucket([]uint64{uint64(hash([]byte("ann")))<<32 | 1}),
		string(key(literalsTag, 0)): codec.PackSorted(nil, []uint32{7, 9}),
		string(key(namesTag, 0)):    codec.PackTexts(nil, []string{"", "ann"}),
	}
	var names blockEncoder
	names.add(nil)
	names.add([]byte("ann"))
	packed := maps.Clone(whole)
	packed[string(key(namesTag, 0))] = names.encode()
	forms := map[bool]bareRecords{false: whole, true: packed}
	keys := slices.Sorted(maps.Keys(whole))
	for i, k := range keys {
		for isPacked, whole := range forms {
			f.Add(isPacked, uint(i), whole[k])
			f.Add(isPacked, uint(i), whole[k][:len(whole[k])-1])
		}
	}
	f.Fuzz(func(t *testing.T, isPacked bool, i uint, value []byte) {
		whole := forms[isPacked]
		records, k := maps.Clone(whole), keys[i%uint(len(keys))]
		records[k] = value
		d := Open(records, []Run{{Object: 1, Names: 2, Nodes: 3, Packed: isPacked}}, 1<<20)
		id, idErr := d.ID(feed.FirstNamed + 1)
		node, _, nameErr := d.Node("ann")
		_, has, literalErr := d.Node("7")
		for _, err := range []error{idErr, nameErr, literalErr, d.Check(t.Context().Err)} {
			if err != nil && !errors.Is(err, boltfile.ErrDamaged) {
				t.Error(err)
			}
		}
		if slices.Equal(value, whole[k]) && (id != "ann" || node != feed.FirstNamed+1 || !has) {
			t.Errorf("the whole run gives %q, %d and %t", id, node, has)
		}
	})
}
