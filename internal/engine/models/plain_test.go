package models

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// This file has each model as its definition reads, for small networks. It looks at every snapshot, empty or not.

// A simple graph is a set of pairs, with the lower node first.
type simple map[[2]index.Node]bool

func (g simple) add(u, v index.Node)      { g[[2]index.Node{min(u, v), max(u, v)}] = true }
func (g simple) has(u, v index.Node) bool { return g[[2]index.Node{min(u, v), max(u, v)}] }

func (g simple) nodes() []index.Node {
	var nodes []index.Node
	for p := range g {
		nodes = append(nodes, p[:]...)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

func (g simple) degree(node index.Node) (n int64) {
	for p := range g {
		if p[0] == node || p[1] == node {
			n++
		}
	}
	return n
}

func (g simple) common(u, v index.Node) (n int64) {
	for p := range g {
		if (p[0] == u && g.has(p[1], v)) || (p[1] == u && g.has(p[0], v)) {
			n++
		}
	}
	return n
}

// peel removes the pairs whose weight is below k, until there is none.
func (g simple) peel(k int64, weight func(g simple, u, v index.Node) int64) simple {
	g = maps.Clone(g)
	for size := -1; size != len(g); {
		size = len(g)
		maps.DeleteFunc(g, func(p [2]index.Node, _ bool) bool { return weight(g, p[0], p[1]) < k })
	}
	return g
}

func coreWeight(g simple, u, v index.Node) int64  { return min(g.degree(u), g.degree(v)) }
func trussWeight(g simple, u, v index.Node) int64 { return g.common(u, v) + 2 }

// A plain network is a job with its snapshots written out.
type plain struct {
	Job
	all       []index.Edge // Edges has only those in the interval
	whole     index.Interval
	snapshots []simple
}

func newPlain(job Job) plain {
	p := plain{Job: job, all: job.Edges, whole: job.Interval}
	p.Bin = max(p.Bin, 1)
	p.Edges = slices.DeleteFunc(slices.Clone(p.all), func(e index.Edge) bool { return !job.Interval.Contains(e.T) })
	if p.whole.From == index.MinTime {
		p.whole.From = p.all[0].T
	}
	if p.whole.To == index.MaxTime {
		p.whole.To = max(p.whole.From, p.all[len(p.all)-1].T)
	}
	for t := p.whole.From; t <= p.whole.To; t += index.Time(p.Bin) {
		p.snapshots = append(p.snapshots, simple{})
	}
	for _, e := range p.Edges {
		p.snapshots[e.T.Since(p.whole.From)/p.Bin].add(e.U, e.V)
	}
	return p
}

// set returns a list of one set, or of none if there are no nodes.
func (p plain) set(k int64, a, b int, nodes []index.Node) []Set {
	if len(nodes) == 0 {
		return nil
	}
	start := func(snapshot int) index.Time { return p.whole.From + index.Time(snapshot)*index.Time(p.Bin) }
	return []Set{{K: k, Start: start(a), End: min(start(b+1)-1, p.Interval.To), Size: len(nodes), Nodes: nodes}}
}

func (p plain) intersection(a, b int) simple {
	if a < 0 || b >= len(p.snapshots) {
		return nil
	}
	g := maps.Clone(p.snapshots[a])
	for _, s := range p.snapshots[a : b+1] {
		maps.DeleteFunc(g, func(pair [2]index.Node, _ bool) bool { return !s[pair] })
	}
	return g
}

func (p plain) union(a, b int) simple {
	g := simple{}
	for _, s := range p.snapshots[a : b+1] {
		maps.Copy(g, s)
	}
	return g
}

func (p plain) nodes() []index.Node { return p.union(0, len(p.snapshots)-1).nodes() }

func (p plain) spans(weight func(simple, index.Node, index.Node) int64) (sets []Set) {
	highest := func(a, b int) (k int64) {
		for g := p.intersection(a, b).peel(1, weight); len(g) > 0; g = g.peel(k+1, weight) {
			k++
		}
		return k
	}
	for a := range p.snapshots {
		for b := a; b < len(p.snapshots); b++ {
			if k := highest(a, b); k > 0 && k > highest(a-1, b) && k > highest(a, b+1) {
				sets = append(sets, p.set(k, a, b, p.intersection(a, b).peel(k, weight).nodes())...)
			}
		}
	}
	return sets
}

func (p plain) pseudocore() []Set {
	known := map[[3]int64]int64{}
	var h func(order int, v index.Node, t index.Time) int64
	h = func(order int, v index.Node, t index.Time) int64 {
		key := [3]int64{int64(order), int64(v), int64(t)}
		if n, found := known[key]; found {
			return n
		}
		var values []int64
		for _, e := range p.Edges {
			switch {
			case e.T < t || (e.U != v && e.V != v):
			case order == 0:
				values = append(values, int64(len(p.Edges))) // so the H-index is their number
			default:
				values = append(values, h(order-1, e.U+e.V-v, e.T+1))
			}
		}
		slices.Sort(values)
		for len(values) > 0 && values[0] < int64(len(values)) {
			values = values[1:]
		}
		known[key] = int64(len(values))
		return known[key]
	}
	set := Set{Start: p.whole.From, End: p.whole.To}
	for _, node := range p.nodes() {
		if k := h(p.Order, node, p.whole.From); k >= p.K {
			set.Nodes, set.Ks = append(set.Nodes, node), append(set.Ks, k)
		}
	}
	if len(set.Nodes) == 0 {
		return nil
	}
	set.K, set.Size = slices.Min(set.Ks), len(set.Nodes)
	return []Set{set}
}

func (p plain) lasting() (best []Set) {
	for a := range p.snapshots {
		nodes := p.intersection(a, a+p.Length-1).peel(p.K, coreWeight).nodes()
		if best == nil || len(nodes) > best[0].Size {
			best = p.set(p.K, a, a+p.Length-1, nodes)
		}
	}
	return best
}

// dense takes a density that is a whole number of thirtieths.
func (p plain) dense() []Set {
	thirtieths := int(p.Density*30 + 0.5)
	inside := p.nodes()
	isSparse := func(node index.Node) bool {
		for a := range p.snapshots {
			sum := 0
			for i, g := range p.snapshots[a:] {
				for _, other := range inside {
					if g.has(node, other) {
						sum++
					}
				}
				if i+1 >= p.Length && 30*sum >= thirtieths*(i+1) {
					return false
				}
			}
		}
		return true
	}
	for size := -1; size != len(inside); {
		size = len(inside)
		inside = slices.DeleteFunc(slices.Clone(inside), isSparse)
	}
	return p.set(0, 0, len(p.snapshots)-1, inside)
}

func (p plain) timeRange() (sets []Set) {
	tightest := map[[2]int][]index.Node{}
	for a := range p.snapshots {
		for b := a; b < len(p.snapshots); b++ {
			core := p.union(a, b).peel(p.K, coreWeight)
			first, last := b, a
			for s := a; s <= b; s++ {
				for pair := range p.snapshots[s] {
					if core[pair] {
						first, last = min(first, s), max(last, s)
					}
				}
			}
			if len(core) > 0 {
				tightest[[2]int{first, last}] = core.nodes()
			}
		}
	}
	for a := range p.snapshots {
		for b := range p.snapshots {
			sets = append(sets, p.set(p.K, a, b, tightest[[2]int{a, b}])...)
		}
	}
	return sets
}

// invariant replays every arrival and departure, one at a time.
func (p plain) invariant() []Set {
	living := map[int]bool{}
	inCore := func() []index.Node {
		g := simple{}
		for i := range living {
			g.add(p.all[i].U, p.all[i].V)
		}
		return g.peel(p.K, coreWeight).nodes()
	}
	var nodes []index.Node
	look := func(t index.Time) {
		if t > p.whole.From {
			core := inCore()
			nodes = slices.DeleteFunc(nodes, func(node index.Node) bool { return !slices.Contains(core, node) })
		}
	}
	for t := min(p.all[0].T, p.whole.From); t <= p.whole.To; t++ {
		for i, e := range p.all {
			if e.T == t {
				living[i] = true
				look(t)
			}
		}
		for i, e := range p.all {
			if e.T+index.Time(p.Lifetime) == t {
				delete(living, i)
				look(t)
			}
		}
		if t == p.whole.From {
			nodes = inCore()
		}
	}
	return p.set(p.K, 0, len(p.snapshots)-1, nodes)
}

// stable takes a similarity that is a whole number of tenths, and nodes below 16.
func (p plain) stable() []Set {
	tenths := int64(p.Similarity*10 + 0.5)
	all := p.nodes()
	var nodes []index.Node
	for _, node := range all {
		similar := make([]uint, len(p.snapshots)) // a bit for each neighbour
		for s, g := range p.snapshots {
			for i, other := range all {
				shared := 10 * (g.common(node, other) + 2)
				if g.has(node, other) && shared*shared >= tenths*tenths*(g.degree(node)+1)*(g.degree(other)+1) {
					similar[s] |= 1 << i
				}
			}
		}
		for chosen := range uint(1) << len(all) {
			snapshots := 0
			for _, neighbours := range similar {
				if neighbours&chosen == chosen {
					snapshots++
				}
			}
			if bits.OnesCount(chosen) == p.Neighbours && snapshots >= p.Snapshots {
				nodes = append(nodes, node)
				break
			}
		}
	}
	return p.set(0, 0, len(p.snapshots)-1, nodes)
}
