package models

import (
	"slices"

	"github.com/kdelta-db/kdelta/index"
)

// invariantCore finds the core-invariant nodes of the KWIQ program.
//
// An edge at t keeps its pair alive on [t, t+W). The set is the nodes that are in the k-core of the living pairs at the
// interval's start, and after every change up to its end. At one time arrivals come before departures, so the core is
// smallest once all changes of that time are made. It is thus enough to look at the start and at each departure.
//
// The search halves that list of moments again and again. For a range of them, a node is always out if it is not even
// in the core of the pairs that live at some time, and always in if it is in the core of those that live throughout.
// Only the nodes that are neither go on to the two halves.
func invariantCore(r *run) error {
	lives := r.lives()
	moments := []index.Time{r.first}
	for _, l := range lives {
		if l.To < r.last {
			moments = append(moments, l.To+1)
		}
	}
	slices.Sort(moments)
	moments = slices.Compact(moments)

	search := &invariantSearch{run: r, core: newCore(r.nodes(), r.K), moments: moments}
	search.core.pinned = make([]bool, r.nodes())
	search.invariant = slices.Repeat([]bool{true}, r.nodes())
	if err := search.check(0, len(moments), marked(search.invariant), lives); err != nil {
		return err
	}
	return r.found(r.K, r.whole(), marked(search.invariant))
}

// A life is a longest interval throughout which a pair is alive.
type life struct {
	pair
	index.Interval
}

func (r *run) lives() []life {
	pairs, pairOf := r.numberPairs()
	latest := slices.Repeat([]int32{-1}, len(pairs)) // each pair's last life so far
	var lives []life
	for i, e := range r.edges {
		end := e.t.Plus(r.Lifetime - 1)
		if r.Lifetime == index.Inf {
			end = index.MaxTime
		}
		if l := latest[pairOf[i]]; l >= 0 && e.t <= lives[l].To.Plus(1) {
			lives[l].To = end
			continue
		}
		latest[pairOf[i]] = int32(len(lives))
		lives = append(lives, life{e.pair, index.Interval{From: e.t, To: end}})
	}
	return lives
}

type invariantSearch struct {
	*run
	moments   []index.Time
	invariant []bool // no moment so far rules the node out
	// core has pinned the nodes that are always in during the present range.
	core  *core
	pairs []pair
}

// check rules out each of the undecided nodes that is missing from the core at one of moments[lo:hi]. The lives include
// all that can matter to those nodes then. It may reorder both lists.
func (s *invariantSearch) check(lo, hi int, undecided []int32, lives []life) error {
	if err := s.pollOften(lo, len(s.moments)); err != nil {
		return err
	}
	first, last := s.moments[lo], s.moments[hi-1]
	pinned := s.core.pinned

	// Two lives of one pair both count here. That can only leave a node undecided for longer.
	lives = moveToFront(lives, func(l life) bool { return l.From <= last && l.To >= first })
	s.load(lives)
	for _, node := range undecided {
		if !s.core.holds(node) {
			s.invariant[node] = false
		}
	}
	undecided = moveToFront(undecided, s.core.holds)
	lives = moveToFront(lives, func(l life) bool { return s.core.holds(l.pair[0]) && s.core.holds(l.pair[1]) })
	if hi-lo == 1 {
		return nil
	}

	s.load(moveToFront(lives, func(l life) bool { return l.From <= first && l.To >= last }))
	alwaysIn := moveToFront(undecided, s.core.holds)
	undecided = undecided[len(alwaysIn):]
	setAll(pinned, alwaysIn, true)
	defer setAll(pinned, alwaysIn, false)
	lives = moveToFront(lives, func(l life) bool { return !pinned[l.pair[0]] || !pinned[l.pair[1]] })

	middle := (lo + hi) / 2
	for _, half := range [2][2]int{{lo, middle}, {middle, hi}} {
		if !slices.ContainsFunc(undecided, func(node int32) bool { return s.invariant[node] }) {
			break
		}
		if err := s.check(half[0], half[1], undecided, lives); err != nil {
			return err
		}
	}
	return nil
}

// load finds the core of some lives.
func (s *invariantSearch) load(lives []life) {
	s.pairs = s.pairs[:0]
	for _, l := range lives {
		s.pairs = append(s.pairs, l.pair)
	}
	s.core.load(s.pairs)
}

// moveToFront reorders items so that those that keep accepts come first, and returns these.
func moveToFront[T any](items []T, keep func(T) bool) []T {
	kept := 0
	for i, item := range items {
		if keep(item) {
			items[i], items[kept] = items[kept], item
			kept++
		}
	}
	return items[:kept]
}

func setAll(marks []bool, positions []int32, value bool) {
	for _, i := range positions {
		marks[i] = value
	}
}
