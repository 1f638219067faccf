package figure

import (
	"context"
	"math"

	"github.com/kdelta-db/kdelta/query"
)

// leaveOutUndefined sets the clustering to NaN in the shells that have no path of length two, where the answer gives 0.
// Those are the shells above the highest k at which some node still has two partners.
func (s subject) leaveOutUndefined(ctx context.Context, shells []query.Shell) error {
	// Every shell up to the last one with a triangle has such a path.
	doubtful := len(shells)
	for doubtful > 0 && shells[doubtful-1].Clustering == 0 {
		doubtful--
	}
	if doubtful == len(shells) {
		return nil
	}

	selection := s.Selection()
	selection.Nodes, selection.Names = nil, "" // the clustering is that of all nodes, and two may have one name
	if selection.Component == 0 {              // whose id depends on k
		selection.K = shells[doubtful].K
	}
	a, err := query.Select(ctx, s.db, selection)
	if err != nil {
		return err
	}
	defer a.Close()
	highest, err := highestPath(ctx, a)
	for i := doubtful; i < len(shells); i++ {
		if shells[i].K > highest {
			shells[i].Clustering = math.NaN()
		}
	}
	return err
}

// highestPath returns the highest k at which two edges join one node to two different others, or −1 if there is none.
func highestPath(ctx context.Context, a *query.Answer) (int64, error) {
	type partner struct {
		id string
		k  int64
	}
	best := map[string]partner{} // each node's partner with the highest number so far
	highest := int64(-1)
	meet := func(node string, other partner) {
		old, known := best[node]
		if known && old.id != other.id {
			highest = max(highest, min(old.k, other.k))
		}
		if !known || other.k > old.k {
			best[node] = other
		}
	}
	for e, err := range a.Edges(ctx, query.EdgeOptions{}) {
		if err != nil {
			return 0, err
		}
		meet(e.Source, partner{e.Target, e.K})
		meet(e.Target, partner{e.Source, e.K})
	}
	return highest, nil
}
