package models

import (
	"cmp"
	"math"
)

// stableCore finds the (μ,τ,ε)-stable cores of Qin and others.
//
// In a snapshot, two neighbours are similar if (common neighbours + 2) ÷ √((degree + 1)(degree′ + 1)) ≥ ε. A node is in
// the set if the same μ neighbours are all similar to it in the same τ snapshots, consecutive or not.
//
// That asks for a full block in a table of neighbours by snapshots. The search is exact, and so exponential in the
// smaller of μ and τ. It fails if one node takes more than [stableStepLimit] steps.
func stableCore(r *run) error {
	h := r.cut()
	similar, err := r.similarPresences(h)
	if err != nil {
		return err
	}
	contacts := h.contacts(r.nodes(), func(position int32) bool { return similar[position] })
	var stable []int32
	for node := range int32(r.nodes()) {
		if err := r.pollOften(int(node), r.nodes()); err != nil {
			return err
		}
		found, err := r.isStable(contacts.of(node))
		if err != nil {
			return err
		}
		if found {
			stable = append(stable, node)
		}
	}
	return r.found(0, r.timesOfAll(), stable)
}

// similarPresences says of each presence whether its two nodes are similar in that snapshot.
func (r *run) similarPresences(h *history) ([]bool, error) {
	similar := make([]bool, len(h.presences))
	isNeighbour := make([]bool, r.nodes())
	g := newGraph(r.nodes())
	var pairs []pair
	for s := range h.len() {
		if err := r.pollOften(int(s), len(h.snapshots)); err != nil {
			return nil, err
		}
		pairs = h.appendPairs(pairs[:0], h.at(s))
		g.load(pairs)
		for _, node := range g.nodes {
			if err := r.ctx.Err(); err != nil {
				return nil, err
			}
			g.markSimilar(node, r.Similarity, similar[h.snapshots[s].lo:], isNeighbour)
		}
	}
	return similar, nil
}

// markSimilar decides the pairs of a node whose other end has the lower degree, so only the shorter list of neighbours
// is walked. isNeighbour is scratch space, all false.
func (g *graph) markSimilar(node int32, least float64, similar, isNeighbour []bool) {
	for _, other := range g.neighbours(node) {
		isNeighbour[other] = true
	}
	for position, other := range g.neighbours(node) {
		if cmp.Or(g.degree[other]-g.degree[node], other-node) > 0 {
			continue
		}
		common := 0
		for _, third := range g.neighbours(other) {
			if isNeighbour[third] {
				common++
			}
		}
		similar[position] = float64(common+2)/math.Sqrt(float64(g.degree[node]+1)*float64(g.degree[other]+1)) >= least
	}
	for _, other := range g.neighbours(node) {
		isNeighbour[other] = false
	}
}

// isStable reports whether a node's similar contacts hold enough neighbours that share enough snapshots.
func (r *run) isStable(contacts []contact) (bool, error) {
	if len(contacts)/r.Neighbours < r.Snapshots {
		return false, nil
	}
	// The search chooses columns, so they are the side of which fewer are needed.
	cells := make([]cell, len(contacts))
	for i, c := range contacts {
		cells[i] = cell{row: c.snapshot, column: c.neighbour}
		if r.Snapshots < r.Neighbours {
			cells[i] = cell{row: c.neighbour, column: c.snapshot}
		}
	}
	search := blockSearch{ctx: r.ctx, rows: max(r.Neighbours, r.Snapshots), stepsLeft: stableStepLimit}
	return search.find(tableOf(cells), min(r.Neighbours, r.Snapshots))
}

// stableStepLimit is how many cells the search may visit for one node. Tests lower it.
var stableStepLimit = 200_000_000
