package query

import (
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// idsOf returns, in buf's memory, the ids of some nodes. Many nodes at once cost less than each alone.
func (a *Answer) idsOf(nodes []index.Node, buf []string) ([]string, error) {
	buf = slab.Resize(buf, len(nodes))
	return buf, a.view.Dictionary.IDs(nodes, buf)
}

// namesOf is like [Answer.idsOf], and returns what to show for each node: its value in the column that
// [Selection.Names] chooses, or its id if it has none.
func (a *Answer) namesOf(nodes []index.Node, buf []string) ([]string, error) {
	return a.idsOf(nodes, buf)
}

// endsOf returns, in buf's memory, what to show for the source and then the target of each edge.
func (a *Answer) endsOf(edges []index.Edge, buf []string) ([]string, error) {
	nodes := make([]index.Node, 0, 2*len(edges))
	for _, e := range edges {
		nodes = append(nodes, e.U, e.V)
	}
	return a.namesOf(nodes, buf)
}
