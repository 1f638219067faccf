package peel

import (
	"context"
	"math"
	"math/bits"
	"sort"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// A chain is a run of one node's edges that no other edge of that node is within Δ of, so the kernels take chains
// for nodes. Chains are numbered as they begin, which keeps what is close in time close in memory, however long the
// window.
type chains struct {
	links []link  // the edges still in play, in time order
	size  []int32 // of each chain, in links

	// A hash table of the ends seen lately. Ends are numbered from 1 as they come, two to a link. Old ones are never
	// deleted, only ignored, so its size follows the busiest stretch of length Δ rather than the window.
	newest  []int32 // the latest end in each bucket
	seen    []end   // a ring
	horizon []int32 // for each stride of links, the first end that may be within Δ of it
}

// A link is an edge between two chains.
type link struct {
	a, b int32
	at   int32 // its position in the window
}

type end struct {
	node  index.Node
	chain int32
	older int32 // the end before it in its bucket
}

// stride is how many links share a horizon, which is the first end that may be within Δ of any of them.
const stride = 32

// choose makes a link of each edge whose bound is above base, and gives base to the whole body. Until [chains.build],
// the links hold nodes in place of chains.
func (c *chains) choose(w Window, base int64) {
	links, edges, n := slab.Resize(c.links, len(w.Edges)), w.Edges[:len(w.Numbers)], 0
	for i, bound := range w.Numbers {
		links[n] = link{int32(edges[i].U), int32(edges[i].V), int32(i)}
		n += count(bound > base)
	}
	c.links = links[:n]
	slab.Fill(w.Numbers[w.Lo:w.Hi], base)
}

// build finds the chains, and puts them in the links in place of the nodes.
func (c *chains) build(ctx context.Context, w Window) error {
	n := len(c.links)
	busiest := c.findHorizons(w.Edges, w.Delta)
	c.newest = slab.Zeroed(c.newest, min(4*busiest, 2*n))
	c.seen, c.size = slab.Resize(c.seen, 1<<bits.Len(uint(max(1, busiest)-1))), slab.Resize(c.size, 2*n)
	var chains int32
	for i, oldest := range c.horizon {
		if i%checkEvery == 0 {
			if err := w.reached(ctx, findingChains, i, len(c.horizon)); err != nil {
				return err
			}
		}
		ends := c.enter(i * stride)
		clear(c.size[chains:][:len(ends)])
		chains = c.follow(ends, oldest, chains)
		c.connect(c.links[i*stride:], ends)
	}
	c.size = c.size[:chains]
	return nil
}

// findHorizons returns the most ends that lie between a horizon and the end of its stride.
func (c *chains) findHorizons(edges []index.Edge, reach index.Delta) (busiest int) {
	c.horizon = slab.Resize(c.horizon, (len(c.links)+stride-1)/stride)
	lo := 0
	for i := range c.horizon {
		from := edges[c.links[i*stride].at].T.Minus(reach)
		for lo < i && edges[c.links[lo*stride+stride-1].at].T < from {
			lo++
		}
		c.horizon[i], busiest = int32(2*stride*lo+1), max(busiest, 2*stride*(i+1-lo))
	}
	return busiest
}

// enter puts the ends of the stride that begins at a link into the table, as yet without their chains. This is a loop
// of its own so that many buckets come from memory at once.
func (c *chains) enter(first int) []end {
	links, newest, now := c.links[first:min(first+stride, len(c.links))], c.newest, int32(2*first)
	ends := c.seen[int(now)&(len(c.seen)-1):][:2*len(links)]
	for i := range links {
		ends[2*i].node, ends[2*i+1].node = index.Node(links[i].a), index.Node(links[i].b)
	}
	for i := range ends {
		bucket := &newest[uint64(ends[i].node*0x9E3779B1)*uint64(len(newest))>>32]
		now++
		ends[i].older, *bucket = *bucket, now
	}
	return ends
}

// follow gives each end the chain of the last end at its node, or a new chain if none is as late as oldest. It
// returns the new number of chains. It branches only where two nodes meet in a bucket.
func (c *chains) follow(ends []end, oldest, chains int32) int32 {
	seen := c.seen
	for i := range ends {
		e := &ends[i]
		recent := (oldest - 1 - e.older) >> 31 // all ones or all zeros
		last := &seen[int((e.older-1)&recent)&(len(seen)-1)]
		if int32(last.node^e.node)&recent == 0 {
			e.older = last.older & recent // a hub keeps one end in its bucket, not all
		} else {
			last, recent = c.search(last, e.node, oldest)
		}
		e.chain = chains ^ (chains^last.chain)&recent
		chains += 1 + recent
	}
	return chains
}

// search looks further along a bucket, and returns all ones with the end that it finds.
func (c *chains) search(e *end, node index.Node, oldest int32) (*end, int32) {
	for e.older >= oldest {
		e = &c.seen[int(e.older-1)&(len(c.seen)-1)]
		if e.node == node {
			return e, -1
		}
	}
	return e, 0
}

// connect gives links the chains of their ends.
func (c *chains) connect(links []link, ends []end) {
	size := c.size
	for i := range len(ends) / 2 {
		a, b := ends[2*i].chain, ends[2*i+1].chain
		links[i].a, links[i].b = a, b
		size[a]++
		size[b]++
	}
}

// body returns the links of the window's body.
func (c *chains) body(w Window) span {
	from := func(at int) int32 {
		return int32(sort.Search(len(c.links), func(e int) bool { return int(c.links[e].at) >= at }))
	}
	return span{from(w.Lo), from(w.Hi)}
}

// thin drops the body edges of chains with at most limit links, for as long as that pays. In sparse networks
// it disposes of half the edges before anything is built for them.
func (c *chains) thin(w Window, limit int64) {
	for before := math.MaxInt; len(c.links) < before-before/8; {
		before = len(c.links)
		body := c.body(w)
		kept := thinOnce(c.links[body.lo:body.hi], c.size, int32(min(limit, MaxEdges)))
		c.links = append(c.links[:int(body.lo)+kept], c.links[body.hi:]...)
	}
}

// thinOnce moves the links that stay to the front, and returns their number.
func thinOnce(links []link, size []int32, limit int32) (kept int) {
	for _, l := range links {
		drop := count(min(size[l.a], size[l.b]) <= limit)
		size[l.a] -= int32(drop)
		size[l.b] -= int32(drop)
		links[kept] = l
		kept += 1 - drop
	}
	return kept
}

// renumber closes the gaps that empty chains leave among the numbers. It leaves the sizes undefined.
func (c *chains) renumber() {
	var n int32
	number := c.size
	for chain, size := range c.size {
		number[chain] = n
		n += int32(count(size > 0))
	}
	for e := range c.links {
		l := &c.links[e]
		l.a, l.b = number[l.a], number[l.b]
	}
	c.size = c.size[:n]
}
