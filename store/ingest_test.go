package store_test

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
	"github.com/kdelta-db/kdelta/internal/testkit/oracle"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
	"github.com/kdelta-db/kdelta/store/edgelist"
)

func ingestRows(t *testing.T, db *store.Store, rows []store.Row, o store.RowOptions) store.Ingested {
	t.Helper()
	result, err := db.Ingest(t.Context(), st.Source(rows, o), store.IngestOptions{})
	st.Must(t, err)
	return result
}

func contentsOf(t *testing.T, db *store.Store) st.Contents {
	t.Helper()
	contents, err := st.Read(t.Context(), db)
	st.Must(t, err)
	return contents
}

func manifestOf(t *testing.T, db *store.Store) snapshot.Manifest {
	t.Helper()
	view, release, err := snapshot.Of(db).Pin()
	st.Must(t, err)
	release()
	return view.Manifest
}

func textSource(text string, o edgelist.Options) store.Source {
	o.Stdin = strings.NewReader(text)
	return edgelist.Files([]string{"-"}, o)
}

// Unlike the model's, these networks have times at both ends of their range, and cascades.
func TestIngestInPiecesAndPrune(t *testing.T) {
	st.Seeds(t, 40, func(t *testing.T, r *rand.Rand) {
		edges, delta := oracle.Random(r, 90)
		if r.IntN(6) == 0 {
			edges, delta = oracle.Cascade(1+r.IntN(120)), 1
		}
		db := st.New(t, store.Options{Workers: st.Pick(r, 1, 3)})
		st.ResizeAtRandom(db, r)
		exact := func() {
			got := contentsOf(t, db)
			for kind, weight := range oracle.Weights {
				st.Same(t, algo.Kind(kind), got.Numbers[kind], oracle.Numbers(st.Plain(got.Edges), weight, delta))
			}
		}
		text := index.Clock{}.FormatDelta(delta)
		for _, kind := range algo.Kinds() {
			st.Ingest(t, db, nil, store.ArchiveSpec{Kind: kind, Delta: text})
		}
		for left := slices.Clone(edges); len(left) > 0; exact() {
			lo := st.Pick(r, 0, 1, r.IntN(len(left))) % len(left)
			hi := lo + 1 + r.IntN(len(left)-lo)
			st.Ingest(t, db, left[lo:hi])
			left = slices.Delete(left, lo, hi)
		}
		st.Same(t, "edges", contentsOf(t, db).Info.Edges, len(edges))
		if len(edges) > 0 {
			_, err := db.Prune(t.Context(), store.PruneOptions{Before: fmt.Sprint(st.Pick(r, edges[0], st.Pick(r, edges...)).T.Plus(1))})
			st.Must(t, err)
			exact()
		}
	})
}

func TestSmallAppendsLeaveFewSegmentsAndRuns(t *testing.T) {
	const appends, segmentLen = 150, 12
	db := st.New(t, store.Options{})
	for i := range appends {
		ingestRows(t, db, []store.Row{{Source: fmt.Sprint("user", i), Target: strconv.Itoa(i), Time: index.Time(i)}}, store.RowOptions{})
		if runs := len(manifestOf(t, db).Runs); runs > bits.Len(uint(i+1)) {
			t.Fatalf("%d runs after %d appends", runs, i+1)
		}
	}
	segments := manifestOf(t, db).Segments
	for i, segment := range segments {
		if (segment.Len < segmentLen/2 && i < len(segments)-1) || segment.Len > 2*segmentLen {
			t.Errorf("a segment has %d edges", segment.Len)
		}
	}
}

func TestLateEdgeRewritesOnlyWhatIsNear(t *testing.T) {
	var edges []index.Edge
	for i := range 1200 {
		edges = append(edges, index.Edge{U: index.Node(i % 3), V: index.Node((i + 1) % 3), T: index.Time(i)})
	}
	db := st.New(t, store.Options{})
	st.Ingest(t, db, edges, store.ArchiveSpec{Delta: "2"})
	for _, at := range []index.Time{1200, 600, -1} {
		was := manifestOf(t, db)
		st.Ingest(t, db, []index.Edge{{U: 0, V: 1, T: at}})
		now := manifestOf(t, db)
		segments := st.Filter(now.Segments, func(s snapshot.Segment) bool { return !slices.Contains(was.Segments, s) })
		parts := st.Filter(now.Archives[0].Parts, func(p snapshot.Part) bool { return !slices.Contains(was.Archives[0].Parts, p) })
		if len(segments) == 0 || len(segments) > 2 || len(parts) > 5 { // a full one may split
			t.Errorf("an edge at %d wrote %d segments and %d parts of %d", at, len(segments), len(parts), len(now.Segments))
		}
	}
}

func TestUnsortedInputBeyondTheBudget(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	rows, want := make([]store.Row, 70000), make([]query.Edge, 70000)
	nodes := map[string]bool{}
	for i := range rows {
		u, v := fmt.Sprint("user", r.IntN(30000)), strconv.Itoa(r.IntN(100000))
		rows[i] = store.Row{Source: u, Target: v, Time: index.Time(r.IntN(5000)), Kept: []string{strconv.Itoa(i)}}
		want[i], nodes[u], nodes[v] = query.Edge{Source: u, Target: v, Time: rows[i].Time, Kept: rows[i].Kept}, true, true
	}
	st.Sort(want)
	db := st.New(t, store.Options{Memory: 1 << 19})
	st.Resize(db, 256, 2048, 0)
	got := ingestRows(t, db, append(rows, rows[:5000]...), store.RowOptions{Columns: []string{"id"}})
	st.Same(t, "Ingest", got, store.Ingested{Rows: 75000, Added: 70000, Duplicates: 5000, Edges: 70000, Nodes: len(nodes)})
	st.Same(t, "edges", contentsOf(t, db).Edges, want)
}

// Each batch with names ends a round, whose rows are still on their way to the sorter when the next batch comes.
func TestRowsKeepTheirOrderAndTimesAcrossRounds(t *testing.T) {
	const finest = 2 // decimals
	var (
		sources sourceChain
		want    []query.Edge
	)
	for _, batch := range []struct {
		prefix   string // without one, the ids are literals and need no round
		decimals int
	}{{"a", 0}, {"b", 0}, {"", 0}, {"a", 0}, {"c", 1}, {"", 2}, {"b", 0}} {
		rows := make([]store.Row, 3000)
		for i := range rows {
			u, v, whole := fmt.Sprint(batch.prefix, i), strconv.Itoa(10_000+len(want)), index.Time(i%5)
			rows[i] = store.Row{Source: u, Target: v, Time: whole * snapshot.Scale(batch.decimals)}
			want = append(want, query.Edge{Source: u, Target: v, Time: whole * snapshot.Scale(finest)})
		}
		sources = append(sources, st.Source(rows, store.RowOptions{Clock: index.Clock{Decimals: batch.decimals}}))
	}
	st.Sort(want)
	db := st.New(t, store.Options{})
	st.Resize(db, 256, 2048, 64)
	_, err := db.Ingest(t.Context(), sources, store.IngestOptions{})
	st.Must(t, err)
	st.Same(t, "edges", contentsOf(t, db).Edges, want)
}

func TestAFailureInTheDictionaryStopsTheStoringOfEdges(t *testing.T) {
	var finished atomic.Bool
	slowly := func(p store.Progress) {
		if p.Task == "storing edges" {
			finished.Store(p.Done == p.Total)
			time.Sleep(50 * time.Millisecond)
		}
	}
	path := withSpoiltRecord(t, frozenManifest(t).Runs[0].Object)
	db, err := store.Open(t.Context(), path, store.Options{Mode: store.Write, Progress: slowly})
	st.Must(t, err)
	defer func() { st.Must(t, db.Close()) }()
	st.Resize(db, 8, 64, 0)

	rows := make([]store.Row, 4000) // so many new names that their run is merged with the damaged one
	for i := range rows {
		rows[i] = store.Row{Source: fmt.Sprint("new", i), Target: "1", Time: 1e6 - index.Time(i)}
	}
	_, err = db.Ingest(t.Context(), st.Source(rows, store.RowOptions{Clock: frozenClock}), store.IngestOptions{})
	if !errors.Is(err, store.ErrDamaged) || finished.Load() {
		t.Errorf("got %v; all edges were stored first: %t", err, finished.Load())
	}
}

func TestRepeatsAmongManyTiedEdges(t *testing.T) {
	var edges []index.Edge
	for i := range index.Node(1500) {
		edges = append(edges, index.Edge{U: i, V: i + 1, T: index.Time(i / 700)})
	}
	db := st.New(t, store.Options{})
	st.Resize(db, 16, 100, 0)
	ingestRows(t, db, st.Rows(edges[:1000]), store.RowOptions{})
	slices.Reverse(edges)
	got := ingestRows(t, db, st.Rows(slices.Repeat(edges, 2)), store.RowOptions{})
	st.Same(t, "Ingest", got, store.Ingested{Rows: 3000, Added: 500, Duplicates: 2500, Edges: 1500, Nodes: 1501})
}

func TestIDsWithOneChecksumStayApart(t *testing.T) {
	var a, b string
	for r, seen := rand.New(rand.NewPCG(1, 1)), map[uint32]string{}; a == ""; {
		b = strconv.FormatUint(r.Uint64(), 36)
		sum := boltfile.Checksum([]byte(b))
		a, seen[sum] = seen[sum], b
	}
	for _, first := range []string{"other", b} {
		db := st.New(t, store.Options{})
		ingestRows(t, db, []store.Row{{Source: a, Target: first}}, store.RowOptions{})
		ingestRows(t, db, []store.Row{{Source: b, Target: a, Time: 1}}, store.RowOptions{})
		st.Same(t, "edges", contentsOf(t, db).Edges, []query.Edge{{Source: a, Target: first}, {Source: b, Target: a, Time: 1}})
	}
}

func TestBipartiteStoreKeepsTheEndsApart(t *testing.T) {
	db := st.New(t, store.Options{})
	_, err := db.Ingest(t.Context(), textSource("7 7 1\n", edgelist.Options{Bipartite: true, Source: "1", Target: "2", Time: "3"}), store.IngestOptions{})
	st.Must(t, err)
	ingestRows(t, db, []store.Row{{Source: "7", Target: "7", Time: 2}}, store.RowOptions{})
	st.Same(t, "edges", contentsOf(t, db).Edges, []query.Edge{{Source: "s:7", Target: "t:7", Time: 1}, {Source: "s:7", Target: "t:7", Time: 2}})
}

func TestRowsCanMakeOnlyANewStoreBipartite(t *testing.T) {
	db, rows := st.New(t, store.Options{}), []store.Row{{Source: "7", Target: "8"}}
	ingestRows(t, db, rows, store.RowOptions{Bipartite: true})
	st.Same(t, "edges", contentsOf(t, db).Edges, []query.Edge{{Source: "s:7", Target: "t:8"}})

	db = st.New(t, store.Options{})
	ingestRows(t, db, rows, store.RowOptions{})
	if _, err := db.Ingest(t.Context(), st.Source(rows, store.RowOptions{Bipartite: true}), store.IngestOptions{}); !errors.Is(err, store.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}

var errBadRow = errors.New("bad row")

// A spoiledIngest fails, most of them after many good rows.
type spoiledIngest struct {
	name    string
	source  store.Source
	options store.IngestOptions
	want    error // nil for any
}

func spoiledIngests(cancel func()) []spoiledIngest {
	good := st.Source([]store.Row{{Source: "new", Target: "1", Time: 5, Kept: []string{"x"}}}, store.RowOptions{
		Clock: index.Clock{Decimals: 1}, Columns: []string{"added"},
	})
	ending := func(end func() error) store.Source {
		return sourceChain{good, store.FromRows(func(yield func(store.Row, error) bool) {
			yield(store.Row{Source: "a", Target: "b"}, end())
		}, store.RowOptions{})}
	}
	last := func(row store.Row, o store.RowOptions) store.Source {
		return sourceChain{good, st.Source([]store.Row{row}, o)}
	}
	archiving := func(s store.ArchiveSpec) store.IngestOptions {
		return store.IngestOptions{Archives: []store.ArchiveSpec{{Delta: "1"}, s}}
	}
	var (
		plain    store.RowOptions
		asBefore store.IngestOptions
		ab       = store.Row{Source: "a", Target: "b"}
	)
	return []spoiledIngest{
		{"an error from the rows", ending(func() error { return errBadRow }), asBefore, errBadRow},
		{"a bad last line", textSource(strings.Repeat("1 2 3\n2 3 4\n", 500)+"1 2 x\n", edgelist.Options{}), asBefore, nil},
		{"an empty id", last(store.Row{Source: "a"}, plain), asBefore, store.ErrInvalid},
		{"a long id", last(store.Row{Source: "a", Target: strings.Repeat("b", feed.MaxID+1)}, plain), asBefore, store.ErrInvalid},
		{"a missing value", last(ab, store.RowOptions{Columns: []string{"p"}}), asBefore, store.ErrInvalid},
		{"a taken name", st.Source(nil, store.RowOptions{Columns: []string{"time"}}), asBefore, store.ErrInvalid},
		{"no clock", last(ab, store.RowOptions{Clock: index.Clock{Decimals: 10}}), asBefore, store.ErrInvalid},
		{"a time too large for the clock", last(store.Row{Source: "a", Target: "b", Time: index.MaxTime / 9}, plain), asBefore, nil},
		{"no policy", good, store.IngestOptions{Duplicates: 9}, store.ErrInvalid},
		{"a negative Δ", good, archiving(store.ArchiveSpec{Delta: "-1"}), store.ErrInvalid},
		{"a duration without a unit", good, archiving(store.ArchiveSpec{Delta: "1h"}), store.ErrInvalid},
		{"no kind", good, archiving(store.ArchiveSpec{Kind: 9, Delta: "1"}), store.ErrInvalid},
		{"no source", nil, asBefore, store.ErrInvalid},
		{"cancellation", ending(func() error { cancel(); return nil }), asBefore, context.Canceled},
	}
}

func (s spoiledIngest) run(ctx context.Context, t *testing.T, db *store.Store) {
	t.Helper()
	if _, err := db.Ingest(ctx, s.source, s.options); err == nil || (s.want != nil && !errors.Is(err, s.want)) {
		t.Errorf("%s: %v, want %v", s.name, err, s.want)
	}
}

func TestFailedFirstIngestLeavesNoFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, spoiled := range spoiledIngests(cancel) {
		path := st.Path(t)
		db := st.Open(t, path, store.Options{Mode: store.Create})
		spoiled.run(ctx, t, db)
		st.Must(t, db.Close())
		if left, err := os.ReadDir(filepath.Dir(path)); len(left) > 0 || err != nil {
			t.Errorf("%s leaves %v, %v", spoiled.name, left, err)
		}
	}
}

func TestFailedIngestChangesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	path := st.Path(t)
	db := st.Open(t, path, store.Options{Mode: store.Create})
	st.Ingest(t, db, oracle.Example(), store.ArchiveSpec{Delta: "5"})
	want := contentsOf(t, db)
	for _, spoiled := range spoiledIngests(cancel) {
		spoiled.run(ctx, t, db)
		st.Same(t, spoiled.name, contentsOf(t, db), want)
	}
	st.Must(t, db.Close())
	st.Same(t, "the file", contentsOf(t, st.Open(t, path, store.Options{})), want)
}

func TestFirstEdgesSettleTheStore(t *testing.T) {
	db, ab := st.New(t, store.Options{}), []store.Row{{Source: "a", Target: "b", Time: 1 << 40}}
	in := func(clock index.Clock) store.Source { return st.Source(ab, store.RowOptions{Clock: clock}) }
	st.Ingest(t, db, nil) // keeps duplicates, but settles nothing
	_, err := db.Ingest(t.Context(), in(index.Clock{}), store.IngestOptions{Duplicates: store.DropDuplicates})
	st.Must(t, err)
	ingestRows(t, db, ab, store.RowOptions{Clock: index.Clock{Unit: index.Second}}) // a unit may still be given
	want := contentsOf(t, db)
	st.Same(t, "the clock", want.Info.Clock, index.Clock{Unit: index.Second})
	for _, spoiled := range []spoiledIngest{
		{"another policy", in(want.Info.Clock), store.IngestOptions{Duplicates: store.KeepDuplicates}, store.ErrInvalid},
		{"another unit", in(index.Clock{Unit: index.Millisecond}), store.IngestOptions{}, store.ErrInvalid},
		{"too many decimals for the stored times", in(index.Clock{Unit: index.Second, Decimals: 9}), store.IngestOptions{}, nil},
	} {
		spoiled.run(t.Context(), t, db)
		st.Same(t, spoiled.name, contentsOf(t, db), want)
	}
}

func TestIngestOfOnlyRepeatsStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var pieces atomic.Int64
	db := st.New(t, store.Options{Progress: func(p store.Progress) {
		if p.Task == "storing edges" && p.Total == 200 {
			pieces.Add(1)
			cancel()
		}
	}})
	rows := st.Rows(oracle.Cascade(300))
	ingestRows(t, db, rows, store.RowOptions{})
	_, err := db.Ingest(ctx, st.Source(rows[:200], store.RowOptions{}), store.IngestOptions{})
	if !errors.Is(err, context.Canceled) || pieces.Load() > 1 {
		t.Errorf("%v after %d pieces", err, pieces.Load())
	}
}
