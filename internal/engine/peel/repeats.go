package peel

import (
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// repeats finds the links that join the same two nodes as an earlier one. It compares nodes and not chains: a window
// is 2 Δ long, so it may meet one node in two of its chains.
//
// Like the table in [chains], its hash table ignores old entries instead of deleting them.
type repeats struct {
	pairs []uint64 // the two nodes of each link
	older []int32  // for each link, the one before it in its bucket, counted from 1
}

// find sets each link's contact.before to the link before it between the same nodes. Where there is none within 2 Δ,
// it may set the number of links instead. It also turns the links, so that all between two nodes have the same one at a.
func (r *repeats) find(c *chains, w Window, contacts []contact) {
	n := len(c.links)
	busiest := c.findHorizons(w.Edges, w.Delta.Mul(2))
	c.newest = slab.Zeroed(c.newest, min(2*busiest, 2*n)) // the chains are done with it
	r.pairs, r.older = slab.Resize(r.pairs, n), slab.Resize(r.older, n)
	r.enter(c.links, w, c.newest)
	for i, horizon := range c.horizon {
		r.follow(span{int32(i * stride), int32(min(n, (i+1)*stride))}, horizon/2, contacts)
	}
}

// enter puts all links into a table, which holds the latest in each bucket, counted from 1.
func (r *repeats) enter(links []link, w Window, newest []int32) {
	pairs, older := r.pairs[:len(links)], r.older[:len(links)]
	for e := range links {
		l := &links[e]
		edge := &w.Edges[l.at]
		turn := (l.a ^ l.b) & -int32(count(edge.U > edge.V))
		l.a, l.b = l.a^turn, l.b^turn
		pair := uint64(min(edge.U, edge.V))<<32 | uint64(max(edge.U, edge.V))
		bucket := &newest[(pair*0x9E3779B97F4A7C15>>32)*uint64(len(newest))>>32]
		pairs[e], older[e] = pair, *bucket
		*bucket = int32(e + 1)
	}
}

// follow searches the buckets of some links, back to the oldest link that matters. The link that it finds leaves the
// bucket, so that a busy pair has one entry there and not many.
func (r *repeats) follow(links span, oldest int32, contacts []contact) {
	pairs, older, none := r.pairs, r.older, int32(len(r.pairs))
	for e := links.lo; e < links.hi; e++ {
		found := none
		for next := &older[e]; *next > oldest; next = &older[*next-1] {
			if pairs[*next-1] == pairs[e] {
				found = *next - 1
				*next = older[found]
				break
			}
		}
		contacts[e].before = found
	}
}
