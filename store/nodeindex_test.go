package store_test

import (
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

// passersBy returns an edge for each time from lo to hi. Node 0 is there throughout, and the others only for a while.
func passersBy(r *rand.Rand, lo, hi int) (edges []index.Edge) {
	for t := lo; t < hi; t++ {
		u := index.Node(1 + t/10 + r.IntN(4))
		edges = append(edges, index.Edge{U: u, V: st.Pick(r, 0, u+1, u+2), T: index.Time(t)})
	}
	return edges
}

// expectExactIndexes makes sure that the indexes name just the segments that hold a node, and cover all but a few.
func expectExactIndexes(t *testing.T, db *store.Store) {
	t.Helper()
	v, release, err := snapshot.Of(db).Pin()
	st.Must(t, err)
	defer release()
	uncovered, _ := v.Coverage()
	if len(uncovered) > 8 {
		t.Fatalf("%d segments have no index", len(uncovered))
	}
	want := map[index.Node][]int{1 << 20: nil}
	for seg := range v.Segments {
		edges := make([]index.Edge, v.Range(seg).Len())
		st.Must(t, v.Edges(v.Range(seg).Lo, edges))
		for _, e := range edges {
			want[e.U] = append(want[e.U], seg)
			want[e.V] = append(want[e.V], seg)
		}
	}
	for node, segments := range want {
		got, err := v.SegmentsWith(t.Context(), []index.Node{node}, 0, len(v.Segments)-1)
		st.Must(t, err)
		segments = append(segments, uncovered...)
		slices.Sort(segments)
		st.Same(t, node, got, slices.Compact(segments))
	}
}

func TestANodeLeadsOnlyToItsSegments(t *testing.T) {
	st.Seeds(t, 3, func(t *testing.T, r *rand.Rand) {
		db := st.New(t, store.Options{Workers: st.Pick(r, 1, 3)})
		st.Resize(db, 1+r.IntN(40), 20, 50)
		st.Ingest(t, db, passersBy(r, 0, 1000))
		expectExactIndexes(t, db)
		for now := 1000; now < 1400; now += 50 {
			late := r.IntN(now)
			st.Ingest(t, db, slices.Concat(passersBy(r, now, now+50), passersBy(r, late, late+3)))
		}
		expectExactIndexes(t, db)
		_, err := db.Prune(t.Context(), store.PruneOptions{Before: "333"})
		st.Must(t, err)
		expectExactIndexes(t, db)
	})
}

func TestAppendsLeaveFewNodeIndexes(t *testing.T) {
	const segmentLen, appends = 64, 60
	r, db := rand.New(rand.NewPCG(1, 1)), st.New(t, store.Options{})
	st.Resize(db, 32, segmentLen, 50)
	for i := range appends {
		st.Ingest(t, db, passersBy(r, i*segmentLen, (i+1)*segmentLen))
		m := manifestOf(t, db)
		if _, indexes := m.Coverage(); len(indexes) > bits.Len(uint(i/8)) {
			t.Fatalf("%d indexes after %d appends", len(indexes), i+1)
		}
	}
}

// storeWithIndex returns a store in which change has had its way with the first segments' index.
func storeWithIndex(t *testing.T, change func(segments []snapshot.Segment)) (*store.Store, []index.Edge) {
	edges, db := passersBy(rand.New(rand.NewPCG(1, 1)), 0, 400), st.New(t, store.Options{})
	st.Ingest(t, db, edges)
	st.Must(t, snapshot.Of(db).Change(t.Context(), func(d *snapshot.Draft) error {
		change(d.Segments)
		return nil
	}))
	faults, err := db.Check(t.Context(), store.CheckOptions{})
	if !errors.Is(err, store.ErrDamaged) || len(faults) != 1 || faults[0].Part != store.PartNodeIndex {
		t.Fatalf("the check gives %+v and %v", faults, err)
	}
	return db, edges
}

func TestCheckFindsAWrongNodeIndex(t *testing.T) {
	db, _ := storeWithIndex(t, func(s []snapshot.Segment) { s[0].Slot, s[5].Slot = s[5].Slot, s[0].Slot })
	st.Must(t, db.Close())
}

func TestAnUnreadableNodeIndexLosesNoEdge(t *testing.T) {
	db, edges := storeWithIndex(t, func(s []snapshot.Segment) { s[0].Index = s[1].Object })
	for node := range index.Node(6) {
		got, err := st.Edges(t.Context(), db, query.Selection{Nodes: []string{strconv.Itoa(int(node))}})
		st.Must(t, err)
		want := slices.DeleteFunc(slices.Clone(edges), func(e index.Edge) bool { return e.U != node && e.V != node })
		st.Same(t, node, len(got), len(want))
	}
	st.Must(t, db.Close())
}
