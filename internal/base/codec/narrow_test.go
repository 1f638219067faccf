package codec

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNarrowGroupsEqualThoseOfAnyWidth(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for width := range uint(len(unpackers)) {
		for _, base := range []uint64{0, 7, 1 << 40, -(uint64(1) << width)} {
			var group [groupLen]uint64
			for i := range group {
				group[i] = base + r.Uint64N(1<<width)
			}
			group[3], group[90] = base, base+1<<width-1
			if width <= 8 && !bytes.Equal(packBytes(nil, &group, base, width), packGroup(nil, group[:], base, width)) {
				t.Errorf("width %d, base %d: the bytes differ", width, base)
			}
			d := NewDecoder(append(Pack(nil, group[:]), bytes.Repeat([]byte{0xFF}, 8)...))
			var excess [groupLen]uint32
			least, ok := d.narrowGroup(&excess)
			same := slices.EqualFunc(excess[:], group[:], func(e uint32, v uint64) bool { return least+uint64(e) == v })
			if !ok || !same || len(d.rest) != 8 {
				t.Errorf("width %d, base %d: got %d and %v, want %v", width, base, least, excess, group)
			}
		}
	}
}
