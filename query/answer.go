package query

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
	"github.com/kdelta-db/kdelta/store"
)

// The errors that callers act on, beside those of package store. A malformed selection matches [store.ErrInvalid].
var (
	// ErrNoDelta says that a question about numbers or components came without a Δ. It matches [store.ErrInvalid].
	ErrNoDelta = invalid.Errorf("{delta} is missing")
	// ErrNoNode says that the store has no node with some id.
	ErrNoNode = errors.New("no such node")
	// ErrNoComponent says that the selection has fewer components than [Selection.Component].
	ErrNoComponent = errors.New("no such component")
	// ErrNoColumn says that a column was not kept, or that the facts about nodes lack one.
	ErrNoColumn = errors.New("no such kept column")
)

// An Answer is a selection applied to a store as it was at one moment. It computes numbers when a method first needs
// them, and keeps them for the others. It is not safe for concurrent use.
type Answer struct {
	db      *snapshot.DB
	view    *snapshot.View
	release func()

	selection Selection
	interval  index.Interval
	span      shard.Range // of the interval
	hasDelta  bool
	delta     index.Delta
	nodes     []index.Node
	filter    filter
	facts     *nodeFacts
	names     int  // the fact that is shown in place of ids, or noNames
	quiet     bool // it is one of many, so it reports no progress

	scratch *spool.Spool
	pool    *shard.Pool // of the windows of a timeline

	// Each of these is nil until it is first needed.
	narrowed *network
	numbers  shard.Column
	layer    *layer
}

// Select applies a selection to a store. The caller must close the answer, and may change the store meanwhile.
func Select(ctx context.Context, db *store.Store, s Selection) (*Answer, error) {
	a := &Answer{db: snapshot.Of(db), selection: s, hasDelta: s.Delta != ""}
	var err error
	if a.view, a.release, err = a.db.Pin(); err != nil {
		return nil, err
	}
	a.scratch = a.db.Scratch()
	a.facts = newNodeFacts(a.view, a.db.Budget().Memory/4)
	if err := a.resolve(ctx); err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

func (a *Answer) resolve(ctx context.Context) (err error) {
	s := a.selection
	if _, err := algo.ParseKind(s.Kind.String()); err != nil {
		return invalid.Errorf("%w", err)
	}
	if _, err := ParseScope(s.Scope.String()); err != nil {
		return invalid.Errorf("%w", err)
	}
	if (s.K < 0 && s.K != Innermost) || s.Component < 0 {
		return invalid.Errorf("neither k nor a component can be negative")
	}
	if err := a.resolveInterval(); err != nil {
		return err
	}
	if err := a.resolveFilter(); err != nil {
		return err
	}
	if err := a.resolveNames(); err != nil {
		return err
	}
	for _, id := range s.Nodes {
		node, err := a.node(id)
		if err != nil {
			return err
		}
		a.nodes = append(a.nodes, node)
	}
	slices.Sort(a.nodes)
	a.nodes = slices.Compact(a.nodes)
	if a.span, err = a.view.Find(a.interval); err != nil {
		return err
	}
	if a.hasDelta {
		a.delta, err = a.resolveDelta(ctx, s.Delta)
	}
	return err
}

// resolveDelta returns the value of a Δ. A percentile is that of the whole history, and under [ScopeInterval] only of
// the edges that pass the filter.
func (a *Answer) resolveDelta(ctx context.Context, text string) (index.Delta, error) {
	_, percentile, err := snapshot.ParseDelta(a.Clock(), text)
	if err != nil {
		return 0, err
	}
	if percentile == 0 || !a.narrows() || a.selection.Scope == ScopeWhole {
		delta, _, err := a.db.Delta(ctx, a.view, text)
		return delta, err
	}
	history := a
	if a.span != a.view.All() {
		history = a.variant()
		defer history.Close()
		history.interval, history.span = index.Always(), a.view.All()
	}
	n, err := history.network(ctx)
	if err != nil {
		return 0, err
	}
	deltas, err := history.percentilesOf(ctx, n, []float64{percentile})
	if err != nil {
		return 0, fmt.Errorf("%s has no value among the edges that pass: %w", text, err)
	}
	return deltas[0], nil
}

func (a *Answer) node(id string) (index.Node, error) {
	node, found, err := a.view.Dictionary.Node(id)
	switch {
	case err != nil || found:
		return node, err
	case a.view.Bipartite:
		return 0, fmt.Errorf("%w: %q; in this bipartite store, ids start with s: or t:", ErrNoNode, id) //nolint:revive,staticcheck // the colon is data
	}
	return 0, fmt.Errorf("%w: %q", ErrNoNode, id)
}

// Close gives back what the answer holds. Its iterators must not be used afterwards.
func (a *Answer) Close() {
	a.scratch.Close()
	a.release()
}

// Clock returns the meaning of the answer's times.
func (a *Answer) Clock() index.Clock { return a.view.Clock() }

// Selection returns the selection that this answers.
func (a *Answer) Selection() Selection { return a.selection }

// Columns names the kept columns.
func (a *Answer) Columns() []string { return slices.Clone(a.view.Columns) }

// Delta returns the value of the selection's Δ, if it has one.
func (a *Answer) Delta() (delta index.Delta, ok bool) { return a.delta, a.hasDelta }

// Archived reports whether the store has an archive of the selection's kind and Δ.
func (a *Answer) Archived() bool {
	_, found := a.view.Archive(a.selection.Kind, a.delta)
	return found && a.hasDelta
}

// variant returns an answer on the same view that has computed nothing yet. It must be closed first.
func (a *Answer) variant() *Answer {
	v := *a
	v.release = func() {}
	v.scratch = a.db.Scratch()
	v.narrowed, v.numbers, v.layer = nil, nil, nil
	return &v
}

func (a *Answer) progress(task string) func(done, total int64) {
	if a.quiet {
		return func(int64, int64) {}
	}
	return a.db.Progress(task)
}

// fit returns an error unless n things of some size fit in the memory budget.
func (a *Answer) fit(things string, n int, bytes int64) error {
	if need := int64(n) * bytes; need > a.db.Budget().Memory {
		return a.db.Budget().Fit(fmt.Sprintf("holding %d or more %s", n, things), need)
	}
	return nil
}

// resolveInterval reads each end alone first, so that an error blames the right one.
func (a *Answer) resolveInterval() (err error) {
	s, clock := a.selection, a.Clock()
	if _, err := clock.ParseInterval(s.From, "", s.Zone); err != nil {
		return invalid.Errorf("{from}: %w", err)
	}
	if _, err := clock.ParseInterval("", s.To, s.Zone); err != nil {
		return invalid.Errorf("{to}: %w", err)
	}
	if a.interval, err = clock.ParseInterval(s.From, s.To, s.Zone); err != nil {
		return invalid.Errorf("{from} and {to}: %w", err)
	}
	return nil
}
