package kernel

import "github.com/kdelta-db/kdelta/index"

// lists lays the incidence lists of all chains in one array of slots, each list in time order.
type lists struct {
	first  []int32      // each chain's first slot, and then the number of slots
	end    []int32      // the end in each slot: twice its link, plus its side
	time   []index.Time // of each slot
	window []span       // the slots within Δ of each slot, itself included
	slot   []int32      // the slot of each end
}

// A span is a half-open range of positions.
type span struct{ lo, hi int32 }

func (s span) len() int32 { return s.hi - s.lo }

func (x *lists) build(c *chains, delta index.Delta) {
	n := 2 * len(c.links)
	x.first, x.end, x.time = resize(x.first, len(c.size)+1), resize(x.end, n), resize(x.time, n)
	x.window, x.slot = zeroed(x.window, n+1), resize(x.slot, n)
	first, end, time, window, slot := x.first, x.end, x.time, x.window, x.slot

	// first[chain+1] serves as the chain's cursor, and so ends up where the next chain begins.
	var total int32
	first[0] = 0
	for chain, size := range c.size {
		first[chain+1], window[total].lo = total, total
		total += size
	}
	for e := range c.links {
		l := &c.links[e]
		for side, chain := range l.chain {
			s := first[chain+1]
			first[chain+1]++
			end[s], time[s], slot[2*e+side] = int32(2*e+side), l.t, s
		}
	}

	// A moving pointer finds where windows begin. Being within Δ is mutual, so that also says where they end.
	var lo, hi int32
	for s, t := range time {
		for lo = max(lo, window[s].lo); t.Since(time[lo]) > delta; {
			lo++
		}
		window[s].lo, window[lo].hi = lo, int32(s+1)
	}
	x.window = window[:n]
	for s := range x.window {
		hi = max(hi, window[s].hi)
		window[s].hi = hi
	}
}
