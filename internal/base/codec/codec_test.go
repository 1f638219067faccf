package codec

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/index"
)

// roundTrip expects unpack to use exactly the packed bytes and give want, and to notice if any are missing.
func roundTrip[T comparable](t *testing.T, packed []byte, want []T, unpack func(*Decoder) []T) {
	t.Helper()
	d := NewDecoder(append(slices.Clip(packed), 0xFF))
	if got := unpack(d); d.Err() != nil || len(d.rest) != 1 || !slices.Equal(got, want) {
		t.Fatalf("got %v (%v, %d bytes left), want %v", got, d.Err(), len(d.rest)-1, want)
	}
	for n := len(packed) - 1; n >= 0; n = n*2/3 - 1 {
		d := NewDecoder(packed[:n])
		if unpack(d); d.Err() == nil {
			t.Fatalf("%d of %d bytes were accepted", n, len(packed))
		}
	}
}

// filling adapts a decoder that is told how many values there are.
func filling[T any](n int, fill func(*Decoder, []T)) func(*Decoder) []T {
	return func(d *Decoder) []T {
		values := make([]T, n)
		fill(d, values)
		return values
	}
}

func unpackEdges(d *Decoder, edges []index.Edge) { UnpackEdges(d, edges, 1) }

// roundTripAll makes values of every kind from some numbers.
func roundTripAll(t *testing.T, numbers []uint64) {
	t.Helper()
	n := len(numbers)
	roundTrip(t, Pack(nil, numbers), numbers, filling(n, Unpack[uint64]))
	sorted := slices.Sorted(slices.Values(numbers))
	roundTrip(t, PackSorted(nil, sorted), sorted, UnpackSorted[uint64])

	texts, edges := make([]string, n), make([]index.Edge, n)
	for i, v := range numbers {
		texts[i] = strings.Repeat(string([]byte{byte(v >> 4)}), int(v%5))
		edges[i] = index.Edge{U: index.Node(v), V: index.Node(v >> 32), T: index.Time(sorted[i] ^ 1<<63)}
	}
	roundTrip(t, PackTexts(nil, texts), texts, UnpackTexts)
	roundTrip(t, PackLabels(nil, texts), texts, filling(n, UnpackLabels))
	if n > 0 {
		roundTrip(t, PackEdges(nil, edges), edges, filling(n, unpackEdges))
	}
}

func TestEveryWidthAndLength(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for width := range 65 {
		for _, n := range []int{0, 1, 2, 7, groupLen - 1, groupLen, groupLen + 1, 2*groupLen + 1} {
			numbers, base, factor := make([]uint64, n), r.Uint64()>>r.IntN(65), uint64(1+r.IntN(2)*999)
			for i := range numbers {
				numbers[i] = base + r.Uint64()>>(64-width)*factor
			}
			roundTripAll(t, numbers)
		}
	}
	roundTripAll(t, []uint64{0, math.MaxUint64})
}

// The examples in docs/format.md.
func TestBytes(t *testing.T) {
	edges := []index.Edge{{U: 1, V: 2, T: -60}, {U: 1, V: 3, T: 0}, {U: 1, V: 2, T: 120}}
	for want, got := range map[string][]byte{
		"\x05\x03\x98\x01":                         Pack(nil, []int{5, 8, 11}),
		"\x77\x3c\x00\x02\x24\x01\x00\x02\x01\x02": PackEdges(nil, edges),
	} {
		if string(got) != want {
			t.Errorf("got % x, want % x", got, want)
		}
	}
}

func TestEdgesAreScaled(t *testing.T) {
	got := make([]index.Edge, 2)
	UnpackEdges(NewDecoder(PackEdges(nil, []index.Edge{{T: -3}, {T: 4}})), got, 100)
	if got[0].T != -300 || got[1].T != 400 {
		t.Errorf("got %v", got)
	}
}

func TestMalformedInput(t *testing.T) {
	for name, c := range map[string]struct {
		data string
		read func(*Decoder)
	}{
		"a huge count":     {"\xff\xff\xff\xff\x7f\x00\x00", func(d *Decoder) { d.Count() }},
		"a long varint":    {strings.Repeat("\xff", 11), func(d *Decoder) { d.Uint() }},
		"a width of 57":    {"\x00\x39" + strings.Repeat("\x00", 8), func(d *Decoder) { Unpack(d, make([]int, 1)) }},
		"an unknown label": {"\x01\x00\x00\x01\x00", func(d *Decoder) { UnpackLabels(d, make([]string, 1)) }},
	} {
		d := NewDecoder([]byte(c.data))
		if c.read(d); d.Err() == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add([]byte("sixteen bytes or a few more"))
	f.Add(append(make([]byte, 8*groupLen), bytes.Repeat([]byte{0xFF}, 8)...))
	f.Fuzz(func(t *testing.T, data []byte) {
		var numbers []uint64
		for ; len(data) >= 8; data = data[8:] {
			numbers = append(numbers, binary.LittleEndian.Uint64(data))
		}
		roundTripAll(t, numbers)
	})
}

func FuzzDecoder(f *testing.F) {
	f.Add(PackSorted(nil, []int{1, 5, 1 << 30}), uint8(3))
	f.Add(PackLabels(nil, []string{"a", "", "a"}), uint8(3))
	f.Add(PackEdges(nil, []index.Edge{{U: 1, T: index.MinTime}, {V: 9, T: index.MaxTime}}), uint8(2))
	f.Fuzz(func(t *testing.T, data []byte, n uint8) {
		filling(int(n), Unpack[int64])(NewDecoder(data))
		filling(int(n), UnpackLabels)(NewDecoder(data))
		filling(int(n), unpackEdges)(NewDecoder(data))
		if most := groupLen * len(data); len(UnpackSorted[uint32](NewDecoder(data))) > most || len(UnpackTexts(NewDecoder(data))) > most {
			t.Error("a list is longer than its bytes allow")
		}
	})
}

func TestPartsEqualTheWhole(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		sorted, other := make([]uint32, r.IntN(4*groupLen)), []int{}
		most := 1 + r.Uint32N(1000)
		for i := range sorted {
			sorted[i], other = r.Uint32N(most), append(other, r.Int())
		}
		slices.Sort(sorted)
		value := r.Uint32N(most + 1)
		wantLo, _ := slices.BinarySearch(sorted, value)
		wantHi, _ := slices.BinarySearch(sorted, value+1)

		d := NewDecoder(Pack(PackSorted(nil, sorted), other))
		n, lo, hi := FindSorted(d, value)
		if n != len(sorted) || lo != wantLo || hi != wantHi {
			t.Fatalf("%d is at %d to %d of %d, want %d to %d of %d", value, lo, hi, n, wantLo, wantHi, len(sorted))
		}
		if got := UnpackPart[int](d, n, lo, hi); d.Err() != nil || !slices.Equal(got, other[lo:hi]) {
			t.Fatalf("from %d to %d of %d: got %v, %v", lo, hi, n, got, d.Err())
		}
	}
}
