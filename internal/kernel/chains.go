package kernel

import (
	"context"
	"math/bits"

	"github.com/kdelta-db/kdelta/index"
)

// A chain is a maximal run of one node's edges with no gap above Δ. Edges of different chains are never
// Δ-incident there, so the kernels take chains for nodes. Chains are numbered as they begin, which keeps what
// is close in time close in memory, however long the window.
type chains struct {
	links []link  // the edges still in play, in time order
	size  []int32 // of each chain, in links

	// A hash table of the ends seen lately. Ends are numbered from 2 as they come, two to a link.
	newest []int32 // the latest end in each bucket
	seen   []end
}

// A link is an edge between two chains.
type link struct {
	t     index.Time
	chain [2]int32
	at    int32 // its position in the window
	state state
}

type state int32

const (
	live   state = iota // a body edge that awaits its number
	pinned              // a halo edge
	gone
)

type end struct {
	node  index.Node
	older int32 // the end before it in its bucket
}

// build links the edges whose bound is above base, and gives base to the whole body.
func (c *chains) build(ctx context.Context, w Window, base int64) error {
	c.links = resize(c.links, len(w.Edges)+1)
	n := 0
	for i, e := range w.Edges {
		c.links[n] = link{t: e.T, at: int32(i), state: stateAt(w, i)}
		n += count(w.Numbers[i] > base)
	}
	c.links = c.links[:n]
	for i := w.Lo; i < w.Hi; i++ {
		w.Numbers[i] = base
	}
	return c.connect(ctx, w)
}

func stateAt(w Window, i int) state { return state(count(uint(i-w.Lo) >= uint(w.Hi-w.Lo))) }

// count is 1 if ok holds. It compiles without a branch, which matters where ok is a coin toss.
func count(ok bool) int {
	if ok {
		return 1
	}
	return 0
}

// connect finds each link's chains. Ends older than Δ are never deleted from the table, only ignored, so the
// table's size follows the busiest stretch of length Δ rather than the window.
func (c *chains) connect(ctx context.Context, w Window) error {
	const stride = 64
	links := c.links
	width := bits.Len(uint(min(8*busiest(links, w.Delta, stride), max(1<<20, 2*len(links)))))
	c.newest, c.seen, c.size = zeroed(c.newest, 1<<width), resize(c.seen, 2*len(links)+2), zeroed(c.size, 2*len(links)+1)
	newest, seen, size := c.newest, c.seen, c.size

	var oldest, next int32 // the first end that may be within Δ; the next chain
	for e := range links {
		l := &links[e]
		if e%stride == 0 {
			for l.t.Since(links[oldest/2].t) > w.Delta {
				oldest += 2
			}
			if e%(stride*checkEvery) == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
		}
		edge := w.Edges[l.at]
		for side, node := range [2]index.Node{edge.U, edge.V} {
			bucket := &newest[uint64(node)*0x9E3779B97F4A7C15>>1>>((63-width)&63)]
			top := recent(*bucket, oldest)
			seen[0].node = node // end 0 stops the search
			before := top
			for seen[before].node != node {
				before = recent(seen[before].older, oldest)
			}
			if before == top { // keep one end of a hub in the bucket, not all
				top = seen[before].older
			}
			*bucket = int32(2*e + side + 2)
			seen[*bucket] = end{node, top}

			previous := &links[max(before/2-1, 0)]
			continues := int32(count(before != 0) & count(l.t.Since(previous.t) <= w.Delta))
			chain := next + continues*(previous.chain[before&1]-next)
			next += 1 - continues
			l.chain[side] = chain
			size[chain]++
		}
	}
	c.size = size[:next]
	return nil
}

// recent returns the end, or 0 if it is too old.
func recent(end, oldest int32) int32 { return end & -int32(count(end >= oldest+2)) }

// busiest estimates the most links in any stretch of length delta, to within two strides.
func busiest(links []link, delta index.Delta, stride int) int {
	most, lo := 0, 0
	for hi := 0; hi < len(links); hi += stride {
		for links[hi].t.Since(links[lo].t) > delta {
			lo += stride
		}
		most = max(most, hi-lo)
	}
	return most + 2*stride
}

// thin drops the body edges of chains with at most limit links, for as long as that pays. In sparse networks
// it disposes of half the edges before anything is built for them.
func (c *chains) thin(limit int64) {
	size := c.size
	for {
		links, n := c.links, 0
		for _, l := range links {
			drop := count(int64(min(size[l.chain[0]], size[l.chain[1]])) <= limit) & count(l.state == live)
			size[l.chain[0]] -= int32(drop)
			size[l.chain[1]] -= int32(drop)
			links[n] = l
			n += 1 - drop
		}
		c.links = links[:n]
		if n >= len(links)-len(links)/8 {
			return
		}
	}
}
