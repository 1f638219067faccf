package synth

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/kdelta-db/kdelta/index"
)

// A Planting is a network with some groups and two decoys added among its own nodes.
type Planting struct {
	Edges  []index.Edge // all of them, in time order
	Groups []Planted
	// Decoys are as busy as a group and are none: a pair that chats, and a star.
	Decoys []Planted
}

// Planted is some nodes, and the time during which they got further edges.
type Planted struct {
	Members []index.Node
	During  index.Interval
}

// Likeness says how well something that was found, with these ids and times, matches p. It is the share of their joint
// nodes that both have, or 0 if their times do not meet.
func (p Planted) Likeness(ids []string, start, end index.Time) float64 {
	if end < p.During.From || start > p.During.To {
		return 0
	}
	shared := 0
	for _, member := range p.Members {
		if slices.Contains(ids, strconv.Itoa(int(member))) {
			shared++
		}
	}
	return float64(shared) / float64(len(ids)+len(p.Members)-shared)
}

// Plant adds groups to a network whose times are seconds. Each has 8 to 20 nodes, begins at any time, and lasts from
// five minutes to six hours. Each of its pairs meets with a chance between 0.6 and 1, and then one to three times.
func Plant(network []index.Edge, groups int, seed uint64) Planting {
	r := rand.New(rand.NewPCG(seed, 2))
	var nodes []index.Node
	for _, e := range network {
		nodes = append(nodes, e.U, e.V)
	}
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	first, last := network[0].T, network[len(network)-1].T

	p := Planting{Edges: slices.Clone(network)}
	cast := func(size int) Planted {
		var c Planted
		for _, i := range r.Perm(len(nodes))[:min(size, len(nodes))] {
			c.Members = append(c.Members, nodes[i])
		}
		c.During.From = first + index.Time(r.Int64N(int64(last-first)+1))
		c.During.To = c.During.From + index.Time(5*minute*math.Pow(6*hour/(5*minute), r.Float64()))
		return c
	}
	meet := func(c Planted, u, v index.Node, times int) {
		for range times {
			t := c.During.From + index.Time(r.Int64N(int64(c.During.To-c.During.From)+1))
			p.Edges = append(p.Edges, index.Edge{U: u, V: v, T: t})
		}
	}
	for range groups {
		group, density, mostTimes := cast(8+r.IntN(13)), 0.6+0.4*r.Float64(), 1+r.IntN(3)
		for i, u := range group.Members {
			for _, v := range group.Members[:i] {
				if r.Float64() < density {
					meet(group, u, v, 1+r.IntN(mostTimes))
				}
			}
		}
		p.Groups = append(p.Groups, group)
	}
	pair, star := cast(2), cast(100)
	meet(pair, pair.Members[0], pair.Members[1], 300)
	for _, leaf := range star.Members[1:] {
		meet(star, leaf, star.Members[0], 2)
	}
	p.Decoys = []Planted{pair, star}
	index.Sort(p.Edges)
	return p
}

// Independent returns a network whose times have nothing to do with its ends, over about 100 days. A few of its nodes
// have most of the edges, some pairs meet again and again, and the days are busier than the nights.
func Independent(edges int, seed uint64) []index.Edge {
	r := rand.New(rand.NewPCG(seed, 3))
	nodes, skew := float64(edges)/float64(5+r.IntN(100))+10, 2+3*r.Float64()
	pick := func() index.Node { return index.Node(nodes * math.Pow(r.Float64(), skew)) }
	var network []index.Edge
	for len(network) < edges {
		e := index.Edge{U: pick(), V: pick()}
		if len(network) > 0 && r.IntN(4) == 0 {
			e = network[r.IntN(len(network))]
		}
		e.T = index.Time(1.7e9 + float64(r.IntN(100)*day) + (14+4*r.NormFloat64())*hour)
		if e.U != e.V {
			network = append(network, e)
		}
	}
	index.Sort(network)
	return network
}
