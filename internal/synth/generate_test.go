package synth

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"testing"
)

func TestGenerateKeepsItsOutput(t *testing.T) {
	for _, c := range []struct {
		shape string
		edges int
		seed  uint64
		hash  string
	}{
		{"forum", 20000, 1, "bf066549961b0eb2be5b634264f6e7d8801fc74aeab719b816bbdf737a1f9bfa"},
		{"retweet", 20000, 1, "4c47eb27c8bfc25f514e141c1f555e803fc1c39e29f580635ef3d99e1e2523e7"},
		{"ledger", 20000, 1, "a997ed8666c86a85204d446dbb726ae1689aa367f04c49f36e2c56216970c1a5"},
		{"ledger", 5000, 7, "ed30ecfe4a728f8588641a7475f9e44becdefe07032cd07b705f67fd9fb74efc"},
	} {
		edges, err := Generate(c.shape, c.edges, c.seed)
		if err != nil {
			t.Fatal(err)
		}
		hash := sha256.New()
		if err := WriteText(hash, edges); err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%x", hash.Sum(nil)); got != c.hash {
			t.Errorf("%s, %d edges, seed %d: SHA-256 is %s, want %s", c.shape, c.edges, c.seed, got, c.hash)
		}
	}
}

func TestGenerateArguments(t *testing.T) {
	if got := Shapes(); !slices.Equal(got, []string{"forum", "ledger", "retweet"}) {
		t.Errorf("Shapes() = %v", got)
	}
	for _, shape := range Shapes() {
		for _, size := range []int{0, 1, 7} {
			if edges, err := Generate(shape, size, 1); err != nil || len(edges) != size {
				t.Errorf("%s: asked for %d edges, got %d, %v", shape, size, len(edges), err)
			}
		}
	}
	if _, err := Generate("ring", 10, 1); err == nil {
		t.Error("an unknown shape was accepted")
	}
	if _, err := Generate("forum", -1, 1); err == nil {
		t.Error("a negative size was accepted")
	}
}
