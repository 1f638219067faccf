package query

import (
	"context"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
	"github.com/kdelta-db/kdelta/internal/engine/component"
)

// Totals sum up some edges. Without a Δ, Components and MaxK are 0. With [Selection.Nodes], Components counts
// those that [Answer.Components] lists.
type Totals struct {
	Edges, Nodes, Components int
	MaxK                     int64
	// With a split, EdgesBy divides the edges.
	EdgesBy []int
}

func (a *Answer) total(s stream, d *divider) (t Totals, err error) {
	const bytesPerNode = 48
	var nodes intmap.Map[struct{}]
	linker := component.NewLinker(a.delta)
	if d != nil {
		t.EdgesBy = make([]int, d.entries())
	}
	err = s(func(b *batch) error {
		t.Edges += len(b.edges)
		nodes.Expect(b.edges)
		for i, e := range b.edges {
			for _, node := range [2]index.Node{e.U, e.V} {
				nodes.At(uint64(node))
			}
			t.MaxK = max(t.MaxK, b.numbers[i])
			if a.hasDelta {
				linker.Add(e)
			}
		}
		values, err := d.read(b)
		if err != nil {
			return err
		}
		for _, v := range values {
			t.EdgesBy[d.entry(v)]++
		}
		return a.fit("nodes", nodes.Len(), bytesPerNode)
	})
	t.Nodes, t.Components = nodes.Len(), linker.Count()
	return t, err
}

// totalAndClose sums up the selected edges of a variant.
func (a *Answer) totalAndClose(ctx context.Context, d *divider) (Totals, error) {
	defer a.Close()
	s, err := a.selected(ctx, false)
	if err != nil {
		return Totals{}, err
	}
	t, err := a.total(s, d)
	if err == nil && a.hasDelta && len(a.nodes) > 0 && t.Edges > 0 {
		t.Components, err = a.countHolding(ctx)
	}
	return t, err
}

// countHolding counts the components that hold one of the selected nodes.
func (a *Answer) countHolding(ctx context.Context) (int, error) {
	s, c, err := a.inComponents(ctx)
	if err != nil {
		return 0, err
	}
	holding, count := make([]bool, len(c.ends)+1), 0
	err = s(func(b *batch) error {
		for i, e := range b.edges {
			if !holding[b.components[i]] && a.atNodes(e) {
				holding[b.components[i]] = true
				count++
			}
		}
		return nil
	})
	return count, err
}
