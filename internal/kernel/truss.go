package kernel

import (
	"context"
	"math"

	"github.com/kdelta-db/kdelta/index"
)

// truss peels by Δ-support. It finds an edge's triangles by walking the shorter of the edge's two windows and
// looking up the pair that would close each. Triangles are counted, never listed.
type truss struct {
	chains
	lists
	pairs
	delta   index.Delta
	far     []int32 // the chain at the other end of each slot's link
	support []int64 // of each link, when last counted
	steps   []int64 // what to add to the support of each member and of all after it
	visited []int32 // for each run, the last link whose removal dealt with it, counted from 1
	left    counters[int64]
	work    int // slots and members visited since the last look at the context
}

func (t *truss) Weigh(ctx context.Context, w Window) error {
	if err := t.prepare(ctx, w, -1); err != nil {
		return err
	}
	for i := w.Lo; i < w.Hi; i++ {
		w.Numbers[i] = 0
	}
	for e, l := range t.links {
		if l.state == live {
			w.Numbers[l.at] = t.support[e]
		}
	}
	return nil
}

func (t *truss) Peel(ctx context.Context, w Window) error {
	level := max(0, w.Floor-1)
	if err := t.prepare(ctx, w, level); err != nil {
		return err
	}
	// Most edges lie in no triangle, and dead edges slow every walk. So rebuild without them, now and whenever
	// half of the rest have gone.
	for t.compact() {
		halo, body := capsOf(w, t.links)
		for quota := len(t.links)/2 + checkEvery; body > 0 && quota > 0; {
			level = max(level, min(t.left.least(), halo.next()))
			doomed := t.left.take(level)
			for ; halo.next() <= level; halo = halo[1:] {
				t.remove(halo[0].edge)
				if err := t.pause(ctx); err != nil {
					return err
				}
			}
			for _, e := range doomed {
				if l := &t.links[e]; l.state == live {
					w.Numbers[l.at] = level
					body, quota = body-1, quota-1
					t.remove(e)
				}
				if err := t.pause(ctx); err != nil {
					return err
				}
			}
		}
		t.support = append(t.support[:0], t.left.tiers[0].least[:len(t.links)]...)
		for e, l := range t.links {
			if l.state == live && t.support[e] == 0 {
				w.Numbers[l.at] = level
			}
		}
	}
	return nil
}

// pause looks at the context if enough work has been done since the last look.
func (t *truss) pause(ctx context.Context) error {
	if t.work++; t.work < 16*checkEvery {
		return nil
	}
	t.work = 0
	return ctx.Err()
}

// prepare links the edges whose bound is above base, and counts their supports.
func (t *truss) prepare(ctx context.Context, w Window, base int64) error {
	t.delta = w.Delta
	if err := t.chains.build(ctx, w, base); err != nil {
		return err
	}
	t.thin(1)
	t.index()
	return t.countSupports(ctx)
}

func (t *truss) index() {
	t.lists.build(&t.chains, t.delta)
	t.pairs.build(t.links, &t.lists)
	t.far = resize(t.far, len(t.end))
	for e := range t.links {
		t.far[t.slot[2*e]], t.far[t.slot[2*e+1]] = t.links[e].chain[1], t.links[e].chain[0]
	}
}

// countSupports meets each triangle once, at its first edge. The other two then lie in the later half of that
// edge's windows, and are within Δ of each other without a test.
func (t *truss) countSupports(ctx context.Context) error {
	t.support, t.steps = zeroed(t.support, len(t.links)), zeroed(t.steps, len(t.links)+1)
	for e := range t.links {
		l, a, b := &t.links[e], t.slot[2*e], t.slot[2*e+1]
		walk, other := shorter(l, span{a + 1, t.window[a].hi}, span{b + 1, t.window[b].hi})
		for s := walk.lo; s < walk.hi; s++ {
			if r := t.between(other, t.far[s]); r != 0 {
				closing := t.runs[r].span
				closing.lo = t.following(closing, int32(e))
				closing.hi = t.after(closing, l.t.Plus(t.delta))
				t.support[e] += int64(closing.len())
				t.support[t.end[s]/2] += int64(closing.len())
				t.steps[closing.lo]++
				t.steps[closing.hi]--
			}
		}
		t.work += int(walk.len())
		if err := t.pause(ctx); err != nil {
			return err
		}
	}
	var sum int64
	for i, e := range t.member {
		sum += t.steps[i]
		t.support[e] += sum
	}
	return nil
}

// shorter picks the shorter of the spans at a link's two ends, and returns it with the chain at the other end.
func shorter(l *link, a, b span) (span, int32) {
	if a.len() <= b.len() {
		return a, l.chain[1]
	}
	return b, l.chain[0]
}

// compact keeps the links that are still in some triangle, and reports whether a body edge is among them.
func (t *truss) compact() bool {
	n, body := 0, 0
	clear(t.size)
	for e, l := range t.links {
		keep := count(l.state != gone) & count(t.support[e] > 0)
		t.links[n], t.support[n] = l, t.support[e]
		t.size[l.chain[0]] += int32(keep)
		t.size[l.chain[1]] += int32(keep)
		n, body = n+keep, body+keep&count(l.state == live)
	}
	if t.links = t.links[:n]; body == 0 {
		return false
	}
	t.index()
	t.visited = zeroed(t.visited, len(t.runs))
	copy(t.left.reset(n, math.MaxInt64), t.support)
	t.left.seal()
	return true
}

// remove takes a link's triangles from the support of the others.
func (t *truss) remove(e int32) {
	l := &t.links[e]
	l.state = gone
	walk, other := shorter(l, t.window[t.slot[2*e]], t.window[t.slot[2*e+1]])
	t.work += int(walk.len())
	for s := walk.lo; s < walk.hi; s++ {
		f := t.end[s] / 2
		if t.links[f].state == gone || t.visited[t.runOf[f]] == e+1 {
			continue
		}
		t.visited[t.runOf[f]] = e + 1
		if r := t.between(other, t.far[s]); r != 0 {
			a, b := t.near(t.runOf[f], l.t, t.delta), t.near(r, l.t, t.delta)
			t.lowerAgainst(a, b)
			t.lowerAgainst(b, a)
		}
	}
}

// lowerAgainst takes from each member of a the number of members of b within Δ of it.
func (t *truss) lowerAgainst(a, b span) {
	t.work += int(a.len())
	lo, hi, partners := b.lo, b.lo, 0
	for i := a.lo; i < a.hi; i++ {
		if t.links[t.member[i]].state == gone {
			continue
		}
		for to := t.when[i].Plus(t.delta); hi < b.hi && t.when[hi] <= to; hi++ {
			partners += count(t.links[t.member[hi]].state != gone)
		}
		for from := t.when[i].Minus(t.delta); lo < hi && t.when[lo] < from; lo++ {
			partners -= count(t.links[t.member[lo]].state != gone)
		}
		if partners > 0 {
			t.left.lowerOne(t.member[i], int64(partners))
		}
	}
}
