package algo

import (
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/component"
)

// Components returns the Δ-component of each edge: edges joined by a chain of Δ-incident edges get the same id. Ids
// count from 1 in order of earliest edge. For the components of a core or truss, pass only its edges. It takes
// linear time if they are in time order.
func Components(edges []index.Edge, delta index.Delta) ([]int, error) {
	sorted, err := sortEdges(edges)
	if err != nil {
		return nil, err
	}
	linker, ids := component.NewLinker(delta), make([]int, len(edges))
	for i, e := range sorted.edges {
		ids[i] = int(linker.Add(e))
	}
	ofLabel := linker.Finish()
	for i, label := range ids {
		ids[i] = int(ofLabel[label]) + 1
	}
	return unsort(sorted, ids), nil
}
