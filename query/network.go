package query

import (
	"context"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/gaps"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/storage/dict"
)

// A network is the edges of an interval that pass the selection's filter, in the form that the engine works on. Without
// a filter it is the store's own series. With one it is a copy, whose positions count only the edges that pass.
type network struct {
	shard.Series
	// span holds the positions of its edges in the series.
	span shard.Range
	// copied is the series again if that is a copy, and else nil.
	copied *excerpt
}

// network returns the narrowed network of the interval, whatever the selection's scope, k and nodes. It lasts until
// the answer is closed, and is safe for concurrent use.
func (a *Answer) network(ctx context.Context) (*network, error) {
	if a.narrowed != nil {
		return a.narrowed, nil
	}
	if !a.narrows() {
		return &network{Series: confined{a.view, a.interval}, span: a.span}, nil
	}
	n, err := a.copyLayer(ctx, &layer{})
	a.narrowed = n
	return n, err
}

// copyLayer returns a network of the edges of a layer that pass the filter.
func (a *Answer) copyLayer(ctx context.Context, l *layer) (*network, error) {
	copied, err := newExcerpt(a.scan(ctx, l), a.scratch, a.db.Budget())
	if err != nil {
		return nil, err
	}
	return &network{Series: copied, span: shard.Range{Hi: copied.len}, copied: copied}, nil
}

// load reads a range of the network into a batch. The batch has the positions of the edges in the store, so
// [Answer.kept] reads their columns. Its numbers and components are 0.
func (n *network) load(r shard.Range, b *batch) error {
	b.reset(r)
	if n.copied != nil {
		if err := n.copied.positions(r.Lo, b.positions); err != nil {
			return err
		}
	}
	return n.Edges(r.Lo, b.edges)
}

// inStore turns a column that runs beside the network into one that runs beside the store, as a layer needs it.
// An edge that fails the filter has the number 0 there.
func (n *network) inStore(numbers shard.Column) shard.Column {
	if n.copied == nil {
		return numbers
	}
	return spread{n.copied, numbers}
}

// jobOn returns the decomposition of a network.
func (a *Answer) jobOn(n *network, kind algo.Kind, delta index.Delta) *shard.Job {
	job := a.job(kind, delta, ScopeWhole)
	job.Series, job.Span = n.Series, n.span
	return job
}

// percentilesOf returns some percentiles of the gaps in a network.
func (a *Answer) percentilesOf(ctx context.Context, n *network, percentiles []float64) ([]index.Delta, error) {
	budget := a.db.Budget()
	survey := gaps.Survey{
		Series: n.Series, Span: n.span, Nodes: dict.Len(a.view.Runs),
		Memory: budget.Memory / 2, Workers: budget.Workers, Progress: a.progress("measuring gaps"),
	}
	return survey.Percentiles(ctx, percentiles)
}

// A confined series searches only within an interval, so that the blocks beyond it stay unread.
type confined struct {
	shard.Series
	index.Interval
}

func (c confined) Find(in index.Interval) (shard.Range, error) {
	return c.Series.Find(index.Interval{From: max(in.From, c.From), To: min(in.To, c.To)})
}
