package synth

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/kdelta-db/kdelta/index"
)

func TestDemoIsSeeded(t *testing.T) {
	if !reflect.DeepEqual(Demo(1), Demo(1)) {
		t.Error("one seed gave two networks")
	}
	if reflect.DeepEqual(Demo(1).Bursts, Demo(2).Bursts) {
		t.Error("two seeds gave the same bursts")
	}
}

func TestDemoLooksLikeLife(t *testing.T) {
	rows := Demo(1).Rows
	seen, labels := map[Row]bool{}, map[string]int{}
	var hours [24]int
	for i, row := range rows {
		key := Row{Source: min(row.Source, row.Target), Target: max(row.Source, row.Target), Time: row.Time}
		if row.Source == row.Target || seen[key] || i > 0 && row.Time.Before(rows[i-1].Time) {
			t.Fatalf("row %d is a self-loop, a repeat or out of order: %v", i, row)
		}
		seen[key] = true
		labels[row.Label]++
		hours[row.Time.Hour()]++
	}
	if len(labels) != 2 || min(labels[Claim], labels[FactCheck]) < 15000 || len(rows) > 45000 {
		t.Errorf("labels: %v", labels)
	}
	if hours[16] < 4*hours[4] {
		t.Errorf("no rhythm of day and night: %v", hours)
	}
}

func TestDemoCoreIsTheBursts(t *testing.T) {
	for seed := range uint64(8) {
		network := Demo(seed)
		var found []Burst
		for _, row := range core(network.Rows) {
			if row.Label != Claim {
				t.Fatalf("seed %d: the core holds %v", seed, row)
			}
			if len(found) == 0 || row.Time.Sub(found[len(found)-1].End) > DemoDelta {
				found = append(found, Burst{Start: row.Time})
			}
			b := &found[len(found)-1]
			b.Members = slices.Compact(slices.Sorted(slices.Values(append(b.Members, row.Source, row.Target))))
			b.End = row.Time
		}
		if len(found) != 6 || !reflect.DeepEqual(found, network.Bursts) {
			t.Fatalf("seed %d: found %v, planted %v", seed, found, network.Bursts)
		}
		if !slices.Equal(found[0].Members, found[4].Members) {
			t.Errorf("seed %d: no group strikes twice", seed)
		}
	}
}

func TestDemoStaticCoreHidesTheGroups(t *testing.T) {
	const k = 20
	for seed := range uint64(4) {
		network := Demo(seed)
		inner := staticCore(network.Rows, k)
		if len(inner) < 40 {
			t.Errorf("seed %d: the static %d-core has only %d accounts", seed, k, len(inner))
		}
		for _, burst := range network.Bursts {
			if slices.ContainsFunc(burst.Members, func(member string) bool { return inner[member] != nil }) {
				t.Errorf("seed %d: the static %d-core holds some of %v", seed, k, burst.Members)
			}
		}
	}
}

func TestWriteCSV(t *testing.T) {
	network := Network{Rows: []Row{{"acct0412", "acct0007", time.Date(2024, 3, 4, 5, 6, 7, 0, time.UTC), Claim}}}
	var text strings.Builder
	const want = "source,target,time,label\nacct0412,acct0007,2024-03-04T05:06:07Z,claim\n"
	if err := network.WriteCSV(&text); err != nil || text.String() != want {
		t.Errorf("got %q, %v", text.String(), err)
	}
}

// core returns the (DemoK, DemoDelta)-core by its definition.
func core(rows []Row) []Row {
	nodes := map[string]index.Node{}
	node := func(name string) index.Node {
		if _, known := nodes[name]; !known {
			nodes[name] = index.Node(len(nodes))
		}
		return nodes[name]
	}
	for {
		edges := make([]index.Edge, len(rows))
		for i, row := range rows {
			edges[i] = index.Edge{U: node(row.Source), V: node(row.Target), T: index.Time(row.Time.Unix())}
		}
		incidence, delta := index.NewIncidence(edges), index.Delta(window)
		var kept []Row
		for i, e := range edges {
			if min(len(incidence.Window(e.U, e.T, delta)), len(incidence.Window(e.V, e.T, delta))) >= DemoK {
				kept = append(kept, rows[i])
			}
		}
		if len(kept) == len(rows) {
			return rows
		}
		rows = kept
	}
}

// staticCore returns the neighbours of each account in the k-core of the simple graph.
func staticCore(rows []Row, k int) map[string]map[string]bool {
	neighbours := map[string]map[string]bool{}
	for _, row := range rows {
		for _, ends := range [][2]string{{row.Source, row.Target}, {row.Target, row.Source}} {
			if neighbours[ends[0]] == nil {
				neighbours[ends[0]] = map[string]bool{}
			}
			neighbours[ends[0]][ends[1]] = true
		}
	}
	for before := -1; before != len(neighbours); {
		before = len(neighbours)
		maps.DeleteFunc(neighbours, func(_ string, others map[string]bool) bool {
			maps.DeleteFunc(others, func(other string, _ bool) bool { return neighbours[other] == nil })
			return len(others) < k
		})
	}
	return neighbours
}
