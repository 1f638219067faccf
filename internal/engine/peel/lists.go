package peel

import (
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// lists lays the incidence lists of all chains in one array of slots, each list in time order.
type lists struct {
	first  []int32      // each chain's first slot, and then the number of slots
	time   []index.Time // of each slot
	window []span       // the slots within Δ of each slot, itself included
	slots  []twins      // of each link
}

// twins are the slots of a link's two ends.
type twins struct{ a, b int32 }

// A span is a half-open range of positions.
type span struct{ lo, hi int32 }

func (s span) len() int32 { return s.hi - s.lo }

func (s span) holds(i int) bool { return uint32(int32(i)-s.lo) < uint32(s.len()) }

func (x *lists) build(c *chains, w Window) {
	n := 2 * len(c.links)
	x.first, x.time = slab.Resize(x.first, len(c.size)+1), slab.Resize(x.time, n)
	x.window, x.slots = slab.Zeroed(x.window, n+1), slab.Resize(x.slots, len(c.links))
	x.place(c.size)
	x.fill(c.links, w.Edges)
	x.window = x.window[:n]
	x.findWindows(w.Delta)
}

// place notes where each chain begins: in the window of that slot, and in first[chain+1].
func (x *lists) place(sizes []int32) {
	x.first[0] = 0
	cursor, window := x.first[1:], x.window
	var total int32
	for chain, size := range sizes {
		cursor[chain], window[total].lo = total, total
		total += size
	}
}

// fill uses first[chain+1] as the chain's cursor, which so ends up where the next chain begins.
func (x *lists) fill(links []link, edges []index.Edge) {
	cursor, time, slots := x.first[1:], x.time, x.slots[:len(links)]
	for e, l := range links {
		a, b, t := cursor[l.a], cursor[l.b], edges[l.at].T
		cursor[l.a], cursor[l.b] = a+1, b+1
		time[a], time[b], slots[e] = t, t, twins{a, b}
	}
}

// findWindows moves a pointer to where windows begin. Being within Δ is mutual, so that also says where they end.
func (x *lists) findWindows(delta index.Delta) {
	time, window := x.time, x.window[:len(x.time)]
	var lo, hi int32
	for s, t := range time {
		for lo = max(lo, window[s].lo); t.Since(time[lo]) > delta; {
			lo++
		}
		window[s].lo, window[lo].hi = lo, int32(s+1)
	}
	for s := range window {
		hi = max(hi, window[s].hi)
		window[s].hi = hi
	}
}
