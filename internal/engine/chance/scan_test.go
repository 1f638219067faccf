package chance

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
)

func TestScanFollowsTheDefinition(t *testing.T) {
	ladder, listed := []index.Delta{0, 4, 40}, 0
	eachSeed(t, 16, func(t *testing.T, r *rand.Rand) {
		test, edges, weight := smallTest(r, 19)
		bursts, rungs, err := test.Scan(t.Context(), ladder)
		must(t, err)
		listed += len(bursts)

		all := shuffles(t, test)
		for i, delta := range ladder {
			want := Rung{Delta: delta, Observed: slices.Max(oracle.Numbers(edges, weight, delta))}
			for _, shuffled := range all {
				want.Shuffled = max(want.Shuffled, slices.Max(oracle.Numbers(shuffled, weight, delta)))
			}
			same(t, "the rung", rungs[i], want)
		}
		owner := map[index.Edge]int{}
		for i, b := range bursts {
			if b.K <= rungs[slices.Index(ladder, b.Delta)].Shuffled {
				t.Errorf("a shuffle reaches the k of %+v", b)
			}
			own, highest := plainComponent(edges, weight, b)
			same(t, "edges, start, end and highest number", []any{b.Edges, b.Start, b.End, b.MaxK}, []any{len(own), own[0].T, own[len(own)-1].T, highest})
			for _, e := range own {
				if other, taken := owner[e]; taken && other != i {
					t.Errorf("bursts %d and %d share %v", other, i, e)
				}
				owner[e] = i
				if !slices.Contains(b.Members, e.U) || !slices.Contains(b.Members, e.V) {
					t.Errorf("the members %v lack an end of %v", b.Members, e)
				}
			}
		}
	})
	if listed < 5 {
		t.Errorf("only %d bursts were there to check", listed)
	}
}

// plainComponent returns the edges that a burst names, and their highest number.
func plainComponent(edges []index.Edge, weight oracle.Weight, b Burst) (own []index.Edge, highest int64) {
	var above core
	for i, number := range oracle.Numbers(edges, weight, b.Delta) {
		if number >= b.K {
			above.add(edges[i], number)
		}
	}
	for i, id := range oracle.Components(above.edges, b.Delta) {
		if id == b.Component {
			own, highest = append(own, above.edges[i]), max(highest, above.numbers[i])
		}
	}
	return own, highest
}

func TestAGroupIsToldFromTheCrowdAroundIt(t *testing.T) {
	var above core
	chain := func(from, to index.Node, at index.Time, number int64) {
		for node := from; node < to; node++ {
			above.add(index.Edge{U: node, V: node + 1, T: at}, number)
		}
	}
	chain(0, 9, 0, 9) // ten nodes, with two more that barely pass
	chain(9, 11, 0, 3)
	chain(20, 29, 100, 9) // ten nodes, joined through a crowd of 30 to six others
	chain(29, 60, 100, 3)
	chain(60, 65, 100, 5)
	var got [][3]int
	for _, c := range above.candidates(Rung{Delta: 1, Observed: 9, Shuffled: 2}) {
		got = append(got, [3]int{int(c.K), c.Component, len(c.Members)})
	}
	same(t, "k, component and nodes", got, [][3]int{{3, 1, 12}, {4, 2, 10}, {4, 3, 6}})
}

// Whatever the highest numbers are, at most 1 in 20 of the networks would be reported if it were the observed one.
// Since each is as likely to be that, this bounds the false alarms.
func TestAtMostOneInTwentyCouldBeReported(t *testing.T) {
	reportedInAll := 0
	eachSeed(t, 100, func(t *testing.T, r *rand.Rand) {
		networks := make([][]int64, 20*(1+r.IntN(3)))
		for i := range networks {
			for range 12 {
				networks[i] = append(networks[i], int64(1+2*r.ExpFloat64()))
			}
		}
		test, reported := &Test{Runs: len(networks) - 1}, 0
		for i, observed := range networks {
			others := slices.Delete(slices.Clone(networks), i, i+1)
			var candidates []candidate
			for rung, number := range observed {
				highest := slices.MaxFunc(others, func(a, b []int64) int { return int(a[rung] - b[rung]) })[rung]
				if number > highest {
					candidates = append(candidates, candidate{strength: strength(number, highest)})
				}
			}
			if len(test.significant(candidates, luckiest(observed, others))) > 0 {
				reported++
			}
		}
		if 20*reported > len(networks) {
			t.Errorf("%d of %d", reported, len(networks))
		}
		reportedInAll += reported
	})
	if reportedInAll < 100 {
		t.Errorf("the rule is too strict: it reports only %d", reportedInAll)
	}
}

func TestGroupsFollowTheDefinition(t *testing.T) {
	eachSeed(t, 200, func(t *testing.T, r *rand.Rand) {
		bursts := make([]Burst, 1+r.IntN(12))
		for i := range bursts {
			for _, node := range r.Perm(12)[:2+r.IntN(6)] {
				bursts[i].Members = append(bursts[i].Members, index.Node(node))
			}
		}
		alike := func(a, b Burst) bool {
			joint := slices.Compact(slices.Sorted(slices.Values(slices.Concat(a.Members, b.Members))))
			return 2*(len(a.Members)+len(b.Members)-len(joint)) >= len(joint)
		}
		want, groups := make([]int, len(bursts)), 0
		var spread func(i int)
		spread = func(i int) {
			want[i] = groups
			for j := range bursts {
				if want[j] == 0 && alike(bursts[i], bursts[j]) {
					spread(j)
				}
			}
		}
		must(t, numberGroups(t.Context(), bursts))
		for i, b := range bursts {
			if want[i] == 0 {
				groups++
				spread(i)
			}
			same(t, "the group", b.Group, want[i])
		}
	})
}

func TestLadderSuitsTheData(t *testing.T) {
	seconds, steps := index.Clock{Unit: index.Second}, index.Clock{Unit: index.Step}
	for name, c := range map[string]struct {
		clock        index.Clock
		times, apart int64 // so many times, so far apart
		copies       int
		want         []index.Delta
	}{
		"one edge":          {seconds, 1, 0, 1, []index.Delta{1}},
		"one instant":       {seconds, 1, 0, 5, []index.Delta{0}},
		"contacts in a day": {seconds, 4320, 20, 2, []index.Delta{0, 60, 180, 600, 1800, 3600}},
		"years of hours":    {seconds, 20000, 3600, 1, []index.Delta{3600, 3 * 3600, 8 * 3600, day}},
		"years of dates":    {seconds, 2000, day, 2, []index.Delta{0, day, 3 * day}},
		"snapshots":         {steps, 200, 1, 2, []index.Delta{0, 1, 3, 10}},
		"milliseconds":      {index.Clock{Unit: index.Millisecond}, 5000, 7, 1, []index.Delta{10, 100, 1000}},
	} {
		var edges shard.Slice
		for i := range c.times {
			edges = append(edges, slices.Repeat([]index.Edge{{V: 1, T: index.Time(i * c.apart)}}, c.copies)...)
		}
		rhythm, err := Measure(t.Context(), edges, shard.Range{Hi: len(edges)}, c.clock)
		must(t, err)
		same(t, name, rhythm.Ladder(), c.want)
	}
}
