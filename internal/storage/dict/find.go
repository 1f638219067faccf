package dict

import (
	"bytes"
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/radix"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// A finder looks many names up at once, and reads the disk in order. First it goes through the buckets in the order of
// the hashes, and notes each stored name that has the hash of a wanted one. Then it goes through the blocks in the order
// of the numbers, and compares these candidates byte for byte. So equal hashes never make two names one node.
type finder struct {
	wanted []entry // the hash of each name and its place among the caller's, in the order of the hashes
	name   func(place int) []byte
	load   func(number int, b *block) error // reads the block that holds a stored name
	found  func(place, number int)

	candidates []entry // the number of a stored name, and the place of a wanted one
	spare      []entry // for sorting them
}

// find calls found for each wanted name that one of the indexes has.
func (f *finder) find(ctx context.Context, indexes []hashIndex) error {
	for _, in := range indexes {
		if err := f.search(ctx, in); err != nil {
			return err
		}
	}
	return f.compare(ctx)
}

// search adds the candidates of one index.
func (f *finder) search(ctx context.Context, in hashIndex) (err error) {
	var bucket []entry
	for rest := f.wanted; len(rest) > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		no := bucketOf(keyOf(rest[0]), in.buckets)
		n := 1
		for n < len(rest) && bucketOf(keyOf(rest[n]), in.buckets) == no {
			n++
		}
		if bucket, err = in.read(no, bucket); err != nil {
			return err
		}
		if err := f.join(ctx, rest[:n], bucket); err != nil {
			return err
		}
		rest = rest[n:]
	}
	return nil
}

// join adds a candidate for each wanted and each stored entry with the same hash.
func (f *finder) join(ctx context.Context, wanted, stored []entry) error {
	for w, s := 0, 0; w < len(wanted) && s < len(stored); {
		sum := keyOf(wanted[w])
		if other := keyOf(stored[s]); other != sum {
			// Which side is behind is a matter of chance, so arithmetic is much faster here than a branch.
			wantedIsBehind := int((uint64(sum) - uint64(other)) >> 63)
			w += wantedIsBehind
			s += 1 - wantedIsBehind
			continue
		}
		for same := s; same < len(stored) && keyOf(stored[same]) == sum; same++ {
			f.candidates = append(f.candidates, newEntry(uint32(stored[same]), valueOf(wanted[w])))
		}
		w++
		if len(f.candidates) >= len(f.wanted) { // which bounds their memory, however many hashes collide
			if err := f.compare(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// compare reports the candidates that are right, and forgets them all.
func (f *finder) compare(ctx context.Context) error {
	f.spare = slab.Resize(f.spare, len(f.candidates))
	sorted, _ := radix.Sort(f.candidates, f.spare)
	f.candidates = f.candidates[:0]
	const groupLen = 64 // wanted names whose reads from memory overlap
	var (
		b      block
		wanted [groupLen][]byte
		name   []byte
	)
	for group := range slices.Chunk(sorted, groupLen) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i, candidate := range group {
			wanted[i] = f.name(valueOf(candidate))
		}
		preload(wanted[:len(group)])
		for i, candidate := range group {
			number := int(keyOf(candidate))
			if !b.has(number) {
				if err := f.load(number, &b); err != nil {
					return err
				}
			}
			name = b.appendName(name[:0], b.stored(number))
			if bytes.Equal(name, wanted[i]) {
				f.found(valueOf(candidate), number)
			}
		}
	}
	return nil
}
