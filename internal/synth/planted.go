package synth

import (
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// A burst is a run of rounds. In each round the members stand in a new random ring and each retweets the
// next, so each gains two edges. Any of its edges thus has a Δ-degree of at least 2⌊Δ/round⌋.
type burst struct {
	members []index.Node
	start   index.Time
	round   index.Time // seconds
	rounds  int
}

// planBursts casts the groups and spreads their bursts over the weeks. Members are of middling popularity
// and in no community, so many ordinary accounts outrank them in the static graph.
func (w *world) planBursts() []burst {
	sizes := []int{12, 7, 16, 9, 10}
	schedule := []struct {
		group          int
		round, minutes index.Time
	}{{0, 60, 22}, {1, 85, 17}, {2, 36, 26}, {3, 70, 20}, {0, 50, 16}, {4, 45, 14}}

	const firstRank, ranks = 100, 1400
	pool := slices.DeleteFunc(w.Perm(ranks), func(rank int) bool { return w.inCommunity[firstRank+rank] })
	groups := make([][]index.Node, len(sizes))
	for g, size := range sizes {
		for _, rank := range pool[:size] {
			groups[g] = append(groups[g], index.Node(firstRank+rank))
		}
		pool = pool[size:]
	}
	bursts := make([]burst, len(schedule))
	for i, s := range schedule {
		stretch := days / len(schedule)
		start := float64((i*stretch+2+w.IntN(stretch-3))*day) + w.between(9, 22)*hour
		bursts[i] = burst{groups[s.group], index.Time(start), s.round, int(s.minutes * minute / s.round)}
	}
	return bursts
}

// touches reports whether e could be Δ-incident to an edge of the burst.
func (b burst) touches(e index.Edge) bool {
	end := b.start + b.round*index.Time(b.rounds)
	return b.start-window <= e.T && e.T <= end+window && (slices.Contains(b.members, e.U) || slices.Contains(b.members, e.V))
}

// addBurst plants b and returns the times of its first and last edge. Beside the rings, the keenest members
// retweet each other some more, which gives a burst inner shells.
func (w *world) addBurst(b burst) index.Interval {
	span := index.Interval{From: index.MaxTime, To: index.MinTime}
	ring, n := slices.Clone(b.members), len(b.members)
	for round := range index.Time(b.rounds) {
		add := func(source, target index.Node) {
			if t := b.start + round*b.round + index.Time(w.IntN(int(b.round))); source != target {
				w.add(source, target, float64(t), true)
				span.From, span.To = min(span.From, t), max(span.To, t)
			}
		}
		w.Shuffle(n, func(i, j int) { ring[i], ring[j] = ring[j], ring[i] })
		for i, member := range ring {
			add(member, ring[(i+1)%n])
		}
		for range n / 2 {
			add(b.members[w.skewed(n, 2)], b.members[w.skewed(n, 2)])
		}
	}
	return span
}
