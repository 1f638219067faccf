package peel

import "github.com/kdelta-db/kdelta/internal/base/slab"

// wedges lets both truss kernels meet each triangle once, at its first link. The other two then lie ahead in that
// link's windows, and are within Δ of each other without a test.
//
// A kernel passes the slots backwards and notes where each leads. So at a link's longer window it knows which chains
// that window leads to, and it walks only the shorter.
type wedges struct {
	leads []lead  // of each slot
	walk  []span  // for the slot at a link's longer window, the slots ahead in its shorter one; else empty
	next  []int32 // for each slot, a later one such that all between them lead where it does
}

// A lead is the link in a slot, and the chain at that link's other end.
type lead struct{ link, far int32 }

func (v *wedges) build(links []link, x *lists) {
	const long = 16 // slots; a shorter walk is not worth cutting
	n := len(x.window)
	v.leads, v.walk, v.next = slab.Resize(v.leads, n), slab.Resize(v.walk, n), slab.Resize(v.next, n)
	leads, walk, next, window := v.leads, v.walk[:n], v.next[:n], x.window
	for e := len(links) - 1; e >= 0; e-- {
		l, s := &links[e], x.slots[e]
		a, b := span{s.a + 1, window[s.a].hi}, span{s.b + 1, window[s.b].hi}
		if min(a.len(), b.len()) > long {
			a.lo, b.lo = v.skipParallel(a, l.b), v.skipParallel(b, l.a)
		}
		shorter := -int32(count(a.len() <= b.len()))
		leads[s.a], next[s.a], walk[s.a] = lead{int32(e), l.b}, a.lo, span{b.lo, b.lo + b.len()&^shorter}
		leads[s.b], next[s.b], walk[s.b] = lead{int32(e), l.a}, b.lo, span{a.lo, a.lo + a.len()&shorter}
	}
}

// skipParallel returns where to begin a walk, if its first slots lead to far and so close no triangle.
func (v *wedges) skipParallel(walk span, far int32) int32 {
	if v.leads[walk.lo].far != far {
		return walk.lo
	}
	return min(v.next[walk.lo], walk.hi)
}
