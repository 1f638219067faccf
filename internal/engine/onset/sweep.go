package onset

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// A sweep keeps truss numbers exact while Δ falls and the triangles stop counting, the widest first.
//
// A link's support is the number of its triangles whose other two links have numbers as high as its own. Where the
// support falls below the number, the number falls, and the Δ at hand is the link's onset for the old number.
type sweep struct {
	// numbers has an upper bound for each link, or fixed. A link whose number is below least is not followed.
	numbers []int32
	least   int32
	// fell hears that a link's onset for k is delta.
	fell func(link, k int32, delta index.Delta)

	support []int32
	lists   []struct{ lo, hi int } // of each link, in sides
	sides   [][2]int32             // the other two links of each triangle that still counts, the widest last
	short   []int32                // links whose support is below their number
	work    int                    // sides visited since the last look at the context
}

// fixed is the number of a link that never falls.
const fixed = math.MaxInt32

// run sweeps down from the Δ at which the triangles were listed. The links that fall at once hear of [Never]. Progress
// may be nil.
func (s *sweep) run(ctx context.Context, triangles []triangle, progress func(done, total int64)) error {
	slices.SortFunc(triangles, func(a, b triangle) int { return cmp.Compare(a.delta, b.delta) })
	s.listSides(triangles)
	s.short = s.short[:0]
	for link, number := range s.numbers {
		if number != fixed && s.support[link] < number {
			s.short = append(s.short, int32(link))
		}
	}
	if err := s.settle(ctx, Never); err != nil {
		return err
	}
	for i, t := range slices.Backward(triangles) {
		if i%(16*checkEvery) == 0 && progress != nil {
			progress(int64(len(triangles)-i), int64(len(triangles)))
		}
		lowest := s.lowest(t)
		for _, link := range t.links {
			s.lists[link].hi--
			if s.numbers[link] == lowest && lowest >= s.least {
				s.weaken(link)
			}
		}
		if i > 0 && triangles[i-1].delta == t.delta {
			continue // numbers fall in fewer steps if all triangles of one Δ go first
		}
		if err := s.settle(ctx, t.delta); err != nil {
			return err
		}
	}
	return nil
}

func (s *sweep) lowest(t triangle) int32 {
	return min(s.numbers[t.links[0]], s.numbers[t.links[1]], s.numbers[t.links[2]])
}

func (s *sweep) listSides(triangles []triangle) {
	s.support, s.lists = slab.Zeroed(s.support, len(s.numbers)), slab.Zeroed(s.lists, len(s.numbers))
	for _, t := range triangles {
		lowest := s.lowest(t)
		for _, link := range t.links {
			s.lists[link].hi++
			s.support[link] += count(s.numbers[link] == lowest)
		}
	}
	total := 0
	for link := range s.lists {
		list := &s.lists[link]
		length := list.hi
		list.lo, list.hi = total, total
		total += length
	}
	s.sides = slab.Resize(s.sides, total)
	for _, t := range triangles {
		for i, link := range t.links {
			s.sides[s.lists[link].hi] = [2]int32{t.links[(i+1)%3], t.links[(i+2)%3]}
			s.lists[link].hi++
		}
	}
}

// weaken takes one triangle from a link's support.
func (s *sweep) weaken(link int32) {
	if s.support[link] == s.numbers[link] {
		s.short = append(s.short, link)
	}
	s.support[link]--
}

// settle lowers numbers until every link has the support for its own.
func (s *sweep) settle(ctx context.Context, delta index.Delta) error {
	for len(s.short) > 0 {
		link := s.short[len(s.short)-1]
		s.short = s.short[:len(s.short)-1]
		for s.numbers[link] >= s.least && s.support[link] < s.numbers[link] {
			number := s.nextNumber(link)
			for k := s.numbers[link]; k > number; k-- {
				s.fell(link, k, delta)
			}
			s.lower(link, number)
		}
		if s.work > 64*checkEvery {
			s.work = 0
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// nextNumber returns the number to which a link that lacks support falls: the highest that its triangles allow, but at
// most a long step below its present one.
func (s *sweep) nextNumber(link int32) int32 {
	const longStep = 255
	numbers, old := s.numbers, s.numbers[link]
	if s.support[link] == old-1 || old == s.least {
		return old - 1
	}
	var below [longStep + 1]int32 // how many triangles support a number that is so much lower, and no higher one
	for _, side := range s.sides[s.lists[link].lo:s.lists[link].hi] {
		below[uint8(min(old-min(numbers[side[0]], numbers[side[1]], old), longStep))]++
	}
	number, support := old, below[0]
	for support < number && number >= s.least && old-number < longStep {
		number--
		support += below[old-number]
	}
	return number
}

// lower gives a link a lower number. Its triangles then no longer support the links whose numbers it has passed.
func (s *sweep) lower(link, number int32) {
	numbers, old := s.numbers, s.numbers[link]
	sides := s.sides[s.lists[link].lo:s.lists[link].hi]
	var support int32
	for _, side := range sides {
		lowest := min(numbers[side[0]], numbers[side[1]])
		support += count(lowest >= number)
		if uint32(lowest-number-1) >= uint32(old-number) { // unless number < lowest ≤ old
			continue
		}
		for _, other := range side {
			if numbers[other] == lowest {
				s.weaken(other)
			}
		}
	}
	numbers[link], s.support[link] = number, support
	s.work += len(sides) + 1
}
