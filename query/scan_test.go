package query_test

import (
	"errors"
	"slices"
	"strconv"
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/synth"
	"github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

func storeToScan(t *testing.T, edges []index.Edge, workers int) *store.Store {
	db := storetest.FullSize(t, storetest.Path(t), store.Options{Mode: store.Create, Workers: workers})
	_, err := db.Ingest(t.Context(), storetest.Source(storetest.Rows(edges), store.RowOptions{Clock: index.Clock{Unit: index.Second}}), store.IngestOptions{})
	storetest.Must(t, err)
	return db
}

func scanOf(t *testing.T, db *store.Store, s query.Selection) query.Scanned {
	t.Helper()
	s.Kind = algo.Partner
	a, err := query.Select(t.Context(), db, s)
	storetest.Must(t, err)
	defer a.Close()
	scanned, err := a.Scan(t.Context(), query.ScanOptions{ShuffleOptions: query.ShuffleOptions{Runs: 19}})
	storetest.Must(t, err)
	return scanned
}

func TestScanFindsPlantedGroupsAndNoDecoy(t *testing.T) {
	p := synth.Plant(synth.Independent(8000, 1), 4, 1)
	db := storeToScan(t, p.Edges, 2)
	scanned := scanOf(t, db, query.Selection{})
	if len(scanned.Bursts) != len(p.Groups) {
		t.Errorf("%d bursts for %d groups", len(scanned.Bursts), len(p.Groups))
	}
	for _, group := range p.Groups {
		if !slices.ContainsFunc(scanned.Bursts, func(b query.Burst) bool { return group.Likeness(b.Members, b.Start, b.End) >= 0.8 }) {
			t.Errorf("%v is not among %v", group, scanned.Bursts)
		}
	}
	storetest.Same(t, "with one worker", scanOf(t, storeToScan(t, p.Edges, 1), query.Selection{}), scanned)

	last := scanned.Bursts[len(scanned.Bursts)-1]
	for _, b := range scanOf(t, db, query.Selection{Nodes: last.Members[:1]}).Bursts {
		if !slices.Contains(b.Members, last.Members[0]) {
			t.Errorf("%v does not hold the chosen node", b)
		}
	}
}

func TestBurstNamesItsEdgesAndAgreesWithChance(t *testing.T) {
	p := synth.Plant(synth.Independent(4000, 2), 5, 2)
	db := storeToScan(t, p.Edges, 2)
	s := query.Selection{
		Kind: algo.Partner, From: strconv.Itoa(int(p.Edges[300].T)), Without: []string{strconv.Itoa(int(p.Groups[0].Members[0]))},
	}
	scanned := scanOf(t, db, s)
	if len(scanned.Bursts) == 0 {
		t.Fatal("there is no burst")
	}
	for _, b := range scanned.Bursts {
		s.Delta, s.K, s.Component = strconv.Itoa(int(b.Delta)), b.K, b.Component
		edges, err := storetest.Edges(t.Context(), db, s)
		storetest.Must(t, err)
		storetest.Same(t, "edges, start and end", []any{len(edges), edges[0].Time, edges[len(edges)-1].Time}, []any{b.Edges, b.Start, b.End})
		storetest.Same(t, "members", slices.Sorted(slices.Values(storetest.IDs(edges))), slices.Sorted(slices.Values(b.Members)))

		a, err := query.Select(t.Context(), db, s)
		storetest.Must(t, err)
		levels, shuffles, err := a.Chance(t.Context(), query.ShuffleOptions{Runs: 19})
		a.Close()
		storetest.Must(t, err)
		storetest.Same(t, "the shuffles", shuffles, scanned.Shuffles)
		rung := scanned.Ladder[slices.IndexFunc(scanned.Ladder, func(r query.Rung) bool { return r.Delta == b.Delta })]
		reached, beyond := levels[rung.Shuffled-1], levels[rung.Shuffled]
		if reached.Most == 0 || beyond.Most != 0 || beyond.P != 0.05 || b.K < beyond.K {
			t.Errorf("the burst's k is %d, but chance gives %+v and %+v", b.K, reached, beyond)
		}
	}
}

func TestIndependentTimesSeldomGiveABurst(t *testing.T) {
	const networks = 10
	alarms := 0
	for seed := range uint64(networks) {
		if scanOf(t, storeToScan(t, synth.Independent(1500, seed), 2), query.Selection{}).Found > 0 {
			alarms++
		}
	}
	if alarms > networks/10 {
		t.Errorf("%d of %d networks gave a burst", alarms, networks)
	}
}

func TestScanRefusesWhatCannotWork(t *testing.T) {
	a, err := query.Select(t.Context(), storeToScan(t, synth.Independent(10, 1), 1), query.Selection{})
	storetest.Must(t, err)
	defer a.Close()
	for _, o := range []query.ShuffleOptions{{Runs: 18}, {Runs: -1}, {Window: "0"}, {Window: "soon"}} {
		if _, err := a.Scan(t.Context(), query.ScanOptions{ShuffleOptions: o}); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("%+v: %v", o, err)
		}
	}
	if _, _, err := a.Chance(t.Context(), query.ShuffleOptions{}); !errors.Is(err, query.ErrNoDelta) {
		t.Errorf("chance without a Δ: %v", err)
	}
}
