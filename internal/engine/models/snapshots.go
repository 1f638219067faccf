package models

import (
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// A history is a network cut into snapshots, each a simple graph. It lists only those that have an edge.
type history struct {
	pairs     []pair
	snapshots []snapshot
	// A pair's presences in consecutive snapshots make a streak.
	presences []presence // in order of snapshot
}

type snapshot struct {
	number uint64 // counts from 0, with the empty ones
	lo, hi int32  // its presences
}

// A presence is a pair in a snapshot. Snapshots are named here by their position in the history's list.
type presence struct {
	pair int32
	// previous is the last earlier snapshot that has the pair, or −1.
	previous int32
	// The pair is in every snapshot from this one to until, and not in the one after that.
	until int32
	// isNew says that the pair is not in the snapshot just before.
	isNew bool
}

// snapshotOf returns the number of the snapshot that holds a time.
func (r *run) snapshotOf(t index.Time) uint64 {
	if r.Bin == index.Inf {
		return 0
	}
	return uint64(t.Since(r.first) / max(r.Bin, 1))
}

// timesOf returns the times that a run of snapshots covers, as far as they lie in the interval.
func (r *run) timesOf(first, last uint64) index.Interval {
	if r.Bin == index.Inf {
		return r.whole()
	}
	bin := max(r.Bin, 1)
	end := r.first.Plus(bin.Mul(last)).Plus(bin - 1)
	return index.Interval{From: r.first.Plus(bin.Mul(first)), To: min(end, r.Interval.To)}
}

// timesOfAll returns the times that all snapshots cover.
func (r *run) timesOfAll() index.Interval { return r.timesOf(0, r.snapshotOf(r.last)) }

// cut cuts the network into snapshots.
func (r *run) cut() *history {
	pairs, pairOf := r.numberPairs()
	h := &history{pairs: pairs, presences: make([]presence, 0, len(r.edges))}
	latest := slices.Repeat([]int32{-1}, len(pairs)) // the last snapshot with each pair
	now := int32(-1)
	for i, e := range r.edges {
		number := r.snapshotOf(e.t)
		if now < 0 || number != h.snapshots[now].number {
			h.snapshots = append(h.snapshots, snapshot{number: number, lo: int32(len(h.presences))})
			now++
		}
		previous := latest[pairOf[i]]
		if previous == now {
			continue
		}
		latest[pairOf[i]] = now
		isNew := previous < 0 || h.snapshots[previous].number+1 != number
		h.presences = append(h.presences, presence{pair: pairOf[i], previous: previous, isNew: isNew})
		h.snapshots[now].hi = int32(len(h.presences))
	}

	// Going backwards, the first presence met of each streak is its last.
	streakEnd := latest
	for s := now; s >= 0; s-- {
		presences := h.at(s)
		for i, p := range presences {
			presences[i].until = streakEnd[p.pair]
			if p.isNew {
				streakEnd[p.pair] = p.previous
			}
		}
	}
	return h
}

// len returns the number of snapshots that have an edge.
func (h *history) len() int32 { return int32(len(h.snapshots)) }

// at returns the presences of a snapshot.
func (h *history) at(s int32) []presence { return h.presences[h.snapshots[s].lo:h.snapshots[s].hi] }

// appendPairs appends the pairs of some presences.
func (h *history) appendPairs(pairs []pair, presences []presence) []pair {
	for _, p := range presences {
		pairs = append(pairs, h.pairs[p.pair])
	}
	return pairs
}

func anyNew(presences []presence) bool {
	return slices.ContainsFunc(presences, func(p presence) bool { return p.isNew })
}

// A contact is a presence as one of its nodes sees it.
type contact struct{ snapshot, neighbour int32 }

// contacts lists each node's contacts in time order. It has only the presences whose positions keep accepts.
func (h *history) contacts(nodes int, keep func(position int32) bool) groups[contact] {
	return groupBy(nodes, func(add func(int32, contact)) {
		for s, snapshot := range h.snapshots {
			for i := snapshot.lo; i < snapshot.hi; i++ {
				if keep(i) {
					ends := h.pairs[h.presences[i].pair]
					add(ends[0], contact{int32(s), ends[1]})
					add(ends[1], contact{int32(s), ends[0]})
				}
			}
		}
	})
}
