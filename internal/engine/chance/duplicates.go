package chance

import (
	"context"
	"math/rand/v2"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
)

// Duplicates says which edges a network cannot have twice, because its store drops them.
//
// Its shuffles must avoid them too. Where times are mere dates, a pair that talks a lot has one edge a day. A free
// shuffle would put several of those on one day and none on others. It would have fewer partners a day than the
// network, which would seem to lie above chance although its times are independent.
type Duplicates int

// The ways in which a store treats duplicates.
const (
	KeepDuplicates Duplicates = iota // any edge may repeat
	DropUndirected                   // two nodes have at most one edge at a time
	DropDirected                     // two nodes have at most one edge at a time in each direction
)

const (
	// A free shuffle will do if at most one in this many of its edges is a duplicate.
	edgesPerDuplicate = 1000
	// swapRounds is how often [Duplicates.swapEnds] tries to move each edge.
	swapRounds = 3
	// bytesPerSwappedEdge is what an edge takes in the window, in its copy, and in the set of edges.
	bytesPerSwappedEdge = 2*bytesPerEdge + 32
)

// pair returns a key that is the same for edges that must not share a time.
func (d Duplicates) pair(e index.Edge) uint64 {
	if d == DropDirected {
		return uint64(e.U)<<32 | uint64(e.V)
	}
	return intmap.Pair(e.U, e.V)
}

// tooMany reports whether more than a few of some edges, which are in time order, are duplicates.
func (d Duplicates) tooMany(edges []index.Edge) bool {
	var (
		latest     intmap.Map[index.Time] // of each pair
		now        index.Time
		duplicates int
	)
	latest.Expired = func(_ uint64, t *index.Time) bool { return *t != now }
	for i, e := range edges {
		sharesTime := (i > 0 && edges[i-1].T == e.T) || (i+1 < len(edges) && edges[i+1].T == e.T)
		if !sharesTime {
			continue
		}
		now = e.T
		last, found := latest.At(d.pair(e))
		if found && *last == now {
			duplicates++
		}
		*last = now
	}
	return duplicates*edgesPerDuplicate > len(edges)
}

// swapEnds is like [shuffleEnds], but makes no duplicate. It swaps the ends of two edges at a time, and skips the swaps
// that would make one.
func (d Duplicates) swapEnds(ctx context.Context, edges []index.Edge, random *rand.PCG) error {
	type meeting struct {
		pair uint64
		t    index.Time
	}
	taken := make(map[meeting]bool, len(edges))
	for _, e := range edges {
		taken[meeting{d.pair(e), e.T}] = true
	}
	for range swapRounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i := range edges {
			a, b := &edges[i], &edges[below(len(edges), random)]
			pairA, pairB := d.pair(*a), d.pair(*b)
			if taken[meeting{pairA, b.T}] || taken[meeting{pairB, a.T}] {
				continue
			}
			delete(taken, meeting{pairA, a.T})
			delete(taken, meeting{pairB, b.T})
			taken[meeting{pairA, b.T}] = true
			taken[meeting{pairB, a.T}] = true
			exchangeEnds(a, b)
		}
	}
	return nil
}
