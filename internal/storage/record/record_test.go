package record_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/kdelta-db/kdelta/internal/storage/record"
)

func TestASealedValueTellsItsOwnerAndItsEnd(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	r := rand.New(random)
	for range 200 {
		owner := uint64(r.Uint32() >> r.IntN(32))
		key, value := make([]byte, 1+r.IntN(20)), make([]byte, r.IntN(5000))
		_, _ = random.Read(key)
		_, _ = random.Read(value)
		sealed := record.Seal(owner, key, value)

		if got, ok := record.Unseal(owner, key, sealed); !ok || !bytes.Equal(got, value) {
			t.Fatal("the value did not come back")
		}
		if _, ok := record.Unseal(owner+1, key, sealed); ok {
			t.Fatal("the value is sound for another owner")
		}
		if got := record.Owner(key, sealed); got != owner {
			t.Fatalf("the owner is %d, want %d", got, owner)
		}
		if got, _ := record.Cut(owner, key, append(sealed, "more"...)); !bytes.Equal(got, sealed) {
			t.Fatalf("%d bytes were cut, want %d", len(got), len(sealed))
		}
	}
}
