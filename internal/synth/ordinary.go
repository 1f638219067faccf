package synth

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/kdelta-db/kdelta/index"
)

// The size of the demo. Times count seconds from its start.
const (
	accounts = 3000
	days     = 63

	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
	window = index.Time(DemoDelta / time.Second)
)

// A world is the demo under construction. Accounts are numbered from the most popular down.
type world struct {
	*rand.Rand
	retweets    []retweet
	buzz        [days]float64 // how busy each day is, up to 1
	inCommunity [accounts]bool
}

type retweet struct {
	index.Edge
	claim bool
}

func newWorld(r *rand.Rand) *world {
	w := &world{Rand: r, retweets: make([]retweet, 0, 48000)}
	for d := range w.buzz {
		w.buzz[d] = w.between(0.6, 1)
		if weekend := d%7 >= 5; weekend {
			w.buzz[d] *= 0.7
		}
	}
	return w
}

// addCascades adds posts that are each retweeted by a crowd of strangers. They make hubs but no cores.
func (w *world) addCascades() {
	for total := len(w.retweets) + 19000; len(w.retweets) < total; {
		author, start, claim := w.account(4), w.moment(), w.chance(0.5)
		size := int(min(150, math.Pow(1-w.Float64(), -1/1.1)))
		for range size {
			delay := 6 * minute * slowness(claim) * math.Exp(1.1*w.NormFloat64())
			w.add(w.account(1.8), author, start+delay, claim)
		}
	}
}

// addCommunities adds circles in which nearly everyone retweets everyone, but over weeks. They are the
// densest part of the static graph.
func (w *world) addCommunities() {
	for _, size := range []int{30, 27, 24, 22, 20, 18, 16, 15, 14, 12, 11, 10, 9, 8} {
		members := w.distinct(size, func() index.Node { return w.account(1.5) })
		for _, member := range members {
			w.inCommunity[member] = true
		}
		leaning := w.between(0.1, 0.9)
		for range size * size * 3 / 2 {
			w.add(members[w.IntN(size)], members[w.IntN(size)], w.moment(), w.chance(leaning))
		}
	}
}

// addConversations adds threads in which a few accounts answer each other for a while, mostly under one
// label. They fill the lower shells.
func (w *world) addConversations() {
	for total := len(w.retweets) + 12500; len(w.retweets) < total; {
		heat := math.Pow(w.Float64(), 3)
		cast := w.distinct(3+int(heat*9)+w.IntN(3), func() index.Node { return w.account(1.6) })
		start, claim, dissent := w.moment(), w.chance(0.5), 0.0
		if disputed := w.chance(0.15); disputed {
			dissent = 0.3
		}
		length := w.between(7, 16) * minute * slowness(claim)
		for range int(float64(len(cast)) * (1.5 + heat*w.between(2, 7))) {
			source, target := cast[w.IntN(len(cast))], cast[w.skewed(len(cast), 1.6)]
			w.add(source, target, start+length*w.Float64(), claim != w.chance(dissent))
		}
	}
}

// slowness is how much longer than a claim a label takes to spread.
func slowness(claim bool) float64 {
	if claim {
		return 1
	}
	return 2
}

// calm drops the few ordinary retweets that could blur the bursts, which makes the demo's promise hold for
// any seed. A group's members do nothing else within Δ of their burst, so no ordinary edge is Δ-incident to
// a planted one. And an edge needs an end with fewer than DemoK edges, itself included, in the Δ up to it,
// so the last edge of any ordinary set has too low a Δ-degree for that set to be a DemoK-core.
func (w *world) calm(bursts []burst) {
	w.sort()
	var recent [accounts]int // edges at each account in kept[oldest:]
	kept, oldest := w.retweets[:0], 0
	for _, r := range w.retweets {
		for ; oldest < len(kept) && kept[oldest].T < r.T-window; oldest++ {
			recent[kept[oldest].U]--
			recent[kept[oldest].V]--
		}
		tooDense := min(recent[r.U], recent[r.V])+1 >= DemoK
		if tooDense || slices.ContainsFunc(bursts, func(b burst) bool { return b.touches(r.Edge) }) {
			continue
		}
		recent[r.U]++
		recent[r.V]++
		kept = append(kept, r)
	}
	w.retweets = kept
}

func (w *world) add(source, target index.Node, t float64, claim bool) {
	if source != target && t < days*day {
		w.retweets = append(w.retweets, retweet{index.Edge{U: source, V: target, T: index.Time(t)}, claim})
	}
}

// sort puts the retweets in time order and drops repeats.
func (w *world) sort() {
	slices.SortFunc(w.retweets, func(a, b retweet) int { return compareEdges(a.Edge, b.Edge) })
	w.retweets = slices.CompactFunc(w.retweets, func(a, b retweet) bool { return compareEdges(a.Edge, b.Edge) == 0 })
}

// moment draws a time, most likely on a busy day at 16:00 and least likely at 04:00.
func (w *world) moment() float64 {
	for {
		t := w.Float64() * days * day
		awake := 0.55 + 0.45*math.Cos(2*math.Pi*(t-16*hour)/day)
		if w.chance(awake * w.buzz[int(t/day)]) {
			return t
		}
	}
}

// account draws an account. The greater the skew, the more the popular ones are favoured.
func (w *world) account(skew float64) index.Node { return index.Node(w.skewed(accounts, skew)) }

func (w *world) skewed(n int, skew float64) int { return int(float64(n) * math.Pow(w.Float64(), skew)) }

// distinct draws until it has n different accounts.
func (w *world) distinct(n int, draw func() index.Node) []index.Node {
	drawn := make([]index.Node, 0, n)
	for len(drawn) < n {
		if account := draw(); !slices.Contains(drawn, account) {
			drawn = append(drawn, account)
		}
	}
	return drawn
}

func (w *world) chance(p float64) bool { return w.Float64() < p }

func (w *world) between(lo, hi float64) float64 { return lo + (hi-lo)*w.Float64() }
