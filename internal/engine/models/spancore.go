package models

import (
	"cmp"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/peel"
)

// spanCores finds the maximal span-cores of Galimberti and others.
//
// Take the pairs that are in every snapshot from a to b, and let K(a,b) be the highest k for which they have a k-core.
// That innermost core is a set wherever K(a,b) exceeds both K(a−1,b) and K(a,b+1).
func spanCores(r *run) error { return findSpans(r, peel.Cores, 0) }

// findSpans finds the maximal spans of a classical model. Its k is the kernel's number plus offset.
//
// For a fixed a, K(a,b) falls in steps as b grows, and only the last b of a step can be maximal. The search goes from
// step to step. Nothing is maximal unless one of its pairs is missing from snapshot a−1, so it skips all other a.
func findSpans(r *run, algorithm peel.Algorithm, offset int64) error {
	search := &spanSearch{run: r, history: r.cut(), kernel: algorithm.New()}
	g := newGraph(r.nodes())
	var (
		pairs []pair
		open  []span // those found so far that reach the present snapshot
	)
	for a := range search.len() {
		if err := r.pollOften(int(a), len(search.snapshots)); err != nil {
			return err
		}
		open = slices.DeleteFunc(open, func(s span) bool { return s.end < a })
		left := search.at(a)
		slices.SortFunc(left, func(p, q presence) int { return cmp.Compare(p.until, q.until) })
		for anyNew(left) {
			s, innermost, err := search.firstStep(left)
			if err != nil {
				return err
			}
			left = lastingBeyond(left, s.end)
			if slices.ContainsFunc(open, s.isWithin) {
				continue
			}
			open = append(open, s)
			pairs = search.appendPairs(pairs[:0], innermost)
			g.load(pairs)
			times := r.timesOf(search.snapshots[a].number, search.snapshots[s.end].number)
			if err := r.found(s.number+offset, times, g.nodes); err != nil {
				return err
			}
		}
	}
	return nil
}

// A span is a core or truss that lasts until some snapshot.
type span struct {
	number int64
	end    int32
}

// isWithin reports whether a span that starts earlier is as deep, and lasts as long.
func (s span) isWithin(earlier span) bool { return earlier.number >= s.number && earlier.end >= s.end }

type spanSearch struct {
	*run
	*history
	kernel peel.Kernel
	window peel.Window
}

// firstStep takes presences in order of their ends. It returns their highest number with the last snapshot until which
// that holds, and the presences in the innermost core or truss up to there.
func (s *spanSearch) firstStep(presences []presence) (span, []presence, error) {
	number, innermost, err := s.innermost(presences)
	if err != nil {
		return span{}, nil, err
	}
	// The number holds until the innermost's first pair ends, and not beyond its last. Halve what lies between.
	for latest := innermost[len(innermost)-1].until; innermost[0].until < latest; {
		middle := innermost[0].until + (latest-innermost[0].until)/2
		laterNumber, later, err := s.innermost(lastingBeyond(innermost, middle))
		if err != nil {
			return span{}, nil, err
		}
		if laterNumber == number {
			innermost = later
			latest = min(latest, later[len(later)-1].until)
		} else {
			latest = middle
		}
	}
	return span{number, innermost[0].until}, innermost, nil
}

// innermost returns the highest number among some presences, and those that have it. All lie at one time for the
// kernel, where its model is the classical one.
func (s *spanSearch) innermost(presences []presence) (int64, []presence, error) {
	w := &s.window
	w.Resize(len(presences))
	w.Hi = len(presences)
	for i, p := range presences {
		ends := s.pairs[p.pair]
		w.Edges[i] = index.Edge{U: index.Node(ends[0]), V: index.Node(ends[1])}
		w.Numbers[i] = peel.Unbounded
	}
	if err := s.kernel.Peel(s.ctx, *w); err != nil {
		return 0, nil, err
	}
	highest := slices.Max(w.Numbers)
	var innermost []presence
	for i, p := range presences {
		if w.Numbers[i] == highest {
			innermost = append(innermost, p)
		}
	}
	return highest, innermost, nil
}

// lastingBeyond takes presences in order of their ends, and returns those that last beyond a snapshot.
func lastingBeyond(presences []presence, snapshot int32) []presence {
	i, _ := slices.BinarySearchFunc(presences, snapshot+1, func(p presence, s int32) int { return cmp.Compare(p.until, s) })
	return presences[i:]
}
