package main

import (
	"fmt"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/synth"
)

// recovery gives the table in docs/models.md. Each method takes its best setting on one demo network, and is scored
// with that setting on others. It measures no time.
func recovery(l *lab) {
	const tuningSeed, scoredNetworks = 1, 5
	tuning := plantedIn(tuningSeed)
	var scored []planted
	for i := range uint64(scoredNetworks) {
		scored = append(scored, plantedIn(tuningSeed+1+i))
	}
	heading("Method | Best setting | Settings tried | Precision | Recall | Groups | Sets")
	for _, m := range recoveryMethods() {
		settings := m.settings[:max(1, len(m.settings)/l.shrink)]
		best, bestMerit := settings[0], -1.0
		for _, s := range settings {
			if merit := tuning.score(s.find(tuning)).merit(); merit > bestMerit {
				best, bestMerit = s, merit
			}
		}
		var sum score
		for _, network := range scored {
			sum.add(network.score(best.find(network)))
		}
		row(m.name, best.words, len(settings), fmt.Sprintf("%.2f", sum.precision()), fmt.Sprintf("%.2f", sum.recall()),
			fmt.Sprint(sum.groupsFound, " of ", sum.groups), sum.sets)
	}
}

// A planted network is a demo with the truth about it.
type planted struct {
	edges  []index.Edge
	groups [][]index.Node
}

func plantedIn(seed uint64) planted {
	demo, p := synth.Demo(seed), planted{}
	nodes := map[string]index.Node{}
	node := func(id string) index.Node {
		if _, known := nodes[id]; !known {
			nodes[id] = index.Node(len(nodes))
		}
		return nodes[id]
	}
	for _, r := range demo.Rows {
		p.edges = append(p.edges, index.Edge{U: node(r.Source), V: node(r.Target), T: index.Time(r.Time.Unix())})
	}
	for _, burst := range demo.Bursts {
		var group []index.Node
		for _, id := range burst.Members {
			group = append(group, node(id))
		}
		actedBefore := slices.ContainsFunc(p.groups, func(other []index.Node) bool { return slices.Equal(other, group) })
		if !actedBefore {
			p.groups = append(p.groups, group)
		}
	}
	return p
}

// A score compares the sets that a method gave with the planted groups.
type score struct {
	// These count accounts: those in some set, those in some group, and those in both.
	named, planted, right int
	// A group is found if some set has at least four fifths of the accounts that either has.
	groups, groupsFound int
	sets                int
}

func (p planted) score(sets [][]index.Node) score {
	s := score{groups: len(p.groups), sets: len(sets)}
	named := map[index.Node]bool{}
	for _, set := range sets {
		for _, node := range set {
			named[node] = true
		}
	}
	s.named = len(named)
	for _, group := range p.groups {
		s.planted += len(group)
		s.right += countFunc(group, func(node index.Node) bool { return named[node] })
		matches := func(set []index.Node) bool {
			shared := countFunc(group, func(node index.Node) bool { return slices.Contains(set, node) })
			return 5*shared >= 4*(len(set)+len(group)-shared)
		}
		if slices.ContainsFunc(sets, matches) {
			s.groupsFound++
		}
	}
	return s
}

func countFunc[T any](items []T, counts func(T) bool) (n int) {
	for _, item := range items {
		if counts(item) {
			n++
		}
	}
	return n
}

func (s *score) add(other score) {
	s.named += other.named
	s.planted += other.planted
	s.right += other.right
	s.groups += other.groups
	s.groupsFound += other.groupsFound
	s.sets += other.sets
}

func (s score) precision() float64 { return float64(s.right) / float64(max(1, s.named)) }
func (s score) recall() float64    { return float64(s.right) / float64(s.planted) }

// merit is the F1 score of the accounts plus the share of the groups found. Fewer sets settle a tie.
func (s score) merit() float64 {
	f1 := 2 * float64(s.right) / float64(s.named+s.planted)
	return f1 + float64(s.groupsFound)/float64(s.groups) - 1e-9*float64(s.sets)
}
