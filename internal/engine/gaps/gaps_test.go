package gaps

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
)

// network returns edges among nodes that lie in two runs of numbers, far apart. Later edges have later nodes.
func network(r *rand.Rand, n, nodes int, longestStep uint64) []index.Edge {
	edges, now := make([]index.Edge, n), index.Time(-5)
	for i := range edges {
		now = now.Plus(index.Delta(r.Uint64N(longestStep+1) >> r.IntN(8)))
		u, v := r.IntN(1+nodes*i/n), 1<<28+r.IntN(50)
		edges[i] = index.Edge{U: index.Node(u), V: index.Node(v), T: now}
	}
	return edges
}

func expectExact(t *testing.T, s Survey, edges []index.Edge) {
	t.Helper()
	all := oracle.Gaps(edges[s.Span.Lo:s.Span.Hi])
	ps := []float64{0.001, 10, 50, 50, 75, 99.9, 100}
	var want []index.Delta
	for _, p := range ps {
		want = append(want, all[rank(p, int64(len(all)))-1])
	}
	var done, total int64
	s.Progress = func(d, t int64) { done, total = d, t }
	got, err := s.Percentiles(t.Context(), ps)
	if err != nil || !slices.Equal(got, want) || done != total {
		t.Errorf("got %v, %v after %d of %d; want %v", got, err, done, total, want)
	}
}

func TestEveryTableAndAnyNumberOfPassesIsExact(t *testing.T) {
	for i, c := range []struct {
		edges, nodes int
		step         uint64
		memory       int64
		paged        bool
		passes       int
	}{
		{3000, 100, 3, 1 << 30, false, 1},
		{3000, 100, 1 << 50, 4000, false, 6},
		{8000, 30_000, 1, 1 << 30, true, 1},
		{8000, 30_000, 1 << 20, 200_000, true, 2},
		{8000, 30_000, 1 << 50, 200_000, true, 3},
		{140_000, 500_000, 1 << 20, 2 << 20, true, 2}, // with two workers
		{140_000, 1000, 1 << 20, 2 << 20, false, 1},
	} {
		edges := network(rand.New(rand.NewPCG(uint64(i), 0)), c.edges, c.nodes, c.step)
		s := Survey{Series: shard.Slice(edges), Span: shard.Range{Lo: 7, Hi: len(edges) - 3}, Nodes: c.nodes + 50, Memory: c.memory, Workers: 2}
		f, err := s.newFinder(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if _, paged := f.tables[0].(*pageTable); paged != c.paged || len(f.passes) != c.passes {
			t.Errorf("case %d takes %d passes with a %T", i, len(f.passes), f.tables[0])
		}
		expectExact(t, s, edges)
	}
}

func TestEachValueLiesInItsBucket(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 5000 {
		value := index.Inf>>r.IntN(64) - index.Delta(r.IntN(2))*index.Delta(r.Uint32()>>r.IntN(32))
		b := roughBucket(roughIndex(value))
		if value < b.lowest || value > b.highest() || roughIndex(b.lowest) != roughIndex(b.highest()) || roughIndex(value) >= roughBuckets {
			t.Fatalf("%d is in %+v", value, b)
		}
	}
}

func TestCancellingStopsASurvey(t *testing.T) {
	edges := oracle.Cascade(5000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := Survey{Series: shard.Slice(edges), Span: shard.Range{Hi: len(edges)}, Nodes: 5001, Memory: 1 << 16}
	s.Progress = func(int64, int64) { cancel() }
	if _, err := s.Percentiles(ctx, []float64{50}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
