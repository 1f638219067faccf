package intmap

import (
	"maps"
	"math"
	"math/rand/v2"
	"testing"
)

func TestAMapEqualsTheBuiltInOne(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	var m Map[int]
	for _, steps := range []int{0, 5000, 3, 200} {
		want, got := map[uint64]int{}, map[uint64]int{}
		for range steps {
			key := []uint64{r.Uint64N(1000), r.Uint64N(1000) << 32, math.MaxUint64 - 1}[r.IntN(3)]
			value, found := m.At(key)
			if found != (want[key] > 0) {
				t.Fatalf("key %d: found is %v after %d uses", key, found, want[key])
			}
			*value++
			want[key]++
		}
		for key, value := range m.All() {
			got[key] = *value
		}
		if !maps.Equal(got, want) || m.Len() != len(want) {
			t.Fatalf("%d steps: got %d entries (Len %d), want %d, or their values differ", steps, len(got), m.Len(), len(want))
		}
		m.Clear()
	}
}

func TestOnlyExpiredEntriesAreForgotten(t *testing.T) {
	const life = 100
	var now uint64
	m := Map[uint64]{Expired: func(key uint64, _ *uint64) bool { return key+life < now }}
	for ; now < 20_000; now++ {
		value, found := m.At(now)
		if found || *value != 0 {
			t.Fatalf("new key %d has the value %d", now, *value)
		}
		*value = now
		oldest := now - min(now, life)
		if value, _ := m.At(oldest); *value != oldest {
			t.Fatalf("key %d was lost at %d", oldest, now)
		}
	}
	if len(m.cells) > 20*life {
		t.Errorf("%d cells for %d live entries", len(m.cells), life)
	}
}

func TestPairIgnoresOnlyOrder(t *testing.T) {
	if Pair(1, 2) != Pair(2, 1) || Pair(0, 3) == Pair(1, 2) || Pair(0, math.MaxUint32) == Pair(1, math.MaxUint32) {
		t.Error("Pair depends on order, or merges different pairs")
	}
}
