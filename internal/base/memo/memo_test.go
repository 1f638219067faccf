package memo

import (
	"errors"
	"testing"
)

func TestKeepsWhatWasUsedLastAndLittleMore(t *testing.T) {
	c, loads := Cache[int, int]{Size: 3}, 0
	for i := range 100 {
		for _, key := range []int{-1, i} {
			got, _ := c.Get(key, func() (int, error) {
				loads++
				return 2 * key, nil
			})
			if held := len(c.recent) + len(c.older); got != 2*key || held > 2*c.Size {
				t.Fatalf("key %d gives %d, and %d are held", key, got, held)
			}
		}
	}
	if loads != 101 {
		t.Errorf("%d loads, want 101", loads)
	}
}

func TestCountsWhatValuesCost(t *testing.T) {
	const size, dearest = 100, 40
	c := Cache[int, int]{Size: size, Cost: func(cost int) int { return cost }}
	for key := range 1000 {
		_, _ = c.Get(key, func() (int, error) { return 1 + key%dearest, nil })
		held := 0
		for _, generation := range []map[int]int{c.recent, c.older} {
			for _, cost := range generation {
				held += cost
			}
		}
		if held > 2*(size+dearest) || (key > dearest && held < size) {
			t.Fatalf("values that cost %d are held", held)
		}
	}
}

func TestForgetsFailures(t *testing.T) {
	c := Cache[int, int]{Size: 1}
	for _, want := range []error{errors.New("first"), errors.New("second"), nil} {
		if _, err := c.Get(0, func() (int, error) { return 0, want }); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
