package query_test

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/internal/synth"
	"github.com/kdelta-db/kdelta/internal/testkit/realdata"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
	"github.com/kdelta-db/kdelta/store/edgelist"
)

// load ingests a file into a store with the usual sizes.
func load(t *testing.T, path string, o edgelist.Options) (*store.Store, store.Ingested) {
	t.Helper()
	db := st.FullSize(t, st.Path(t), store.Options{Mode: store.Create})
	result, err := db.Ingest(t.Context(), edgelist.Files([]string{path}, o), store.IngestOptions{})
	st.Must(t, err)
	return db, result
}

var flagsOf = map[string]edgelist.Options{
	"":           {},
	"--skip-bad": {SkipBad: true},
	"--source inputs_address --target outputs_address": {Source: "inputs_address", Target: "outputs_address"},
}

func TestExpectedFigures(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(realdata.Expected), "\n")
	for _, line := range lines[1:] {
		want := map[string]string{}
		for i, cell := range strings.Split(line, "\t") {
			want[strings.Fields(lines[0])[i]] = cell
		}
		t.Run(want["file"], func(t *testing.T) {
			o, known := flagsOf[want["flags"]]
			if !known {
				t.Fatalf("unknown flags %q", want["flags"])
			}
			db, n := load(t, realdata.Path(t, want["file"]), o)
			got := map[string]any{
				"file": want["file"], "flags": want["flags"], "delta": want["delta"], "rows": n.Rows, "edges": n.Edges,
				"nodes": n.Nodes, "self_loops": n.SelfLoops, "duplicates": n.Duplicates, "bad_rows": n.BadRows,
			}
			for _, kind := range kinds {
				if _, listed := want["max_"+kind.String()]; !listed {
					continue
				}
				archives, err := db.Decompose(t.Context(), store.ArchiveSpec{Kind: kind, Delta: want["delta"]})
				st.Must(t, err)
				var sum int64
				for _, e := range edgesOf(t, db, query.Selection{Kind: kind, Delta: want["delta"]}) {
					sum += e.K
				}
				got["max_"+kind.String()], got["sum_"+kind.String()] = archives[0].MaxK, sum
			}
			for column := range want {
				if fmt.Sprint(got[column]) != want[column] {
					t.Errorf("%s is %v, want %s", column, got[column], want[column])
				}
			}
		})
	}
}

func TestParquetEqualsItsCSVTwin(t *testing.T) {
	o := edgelist.Options{Source: "inputs_address", Target: "outputs_address"}
	var twins [2][]query.Edge
	for i, name := range []string{"raphtory-btc.parquet", "raphtory-btc.csv"} {
		db, _ := load(t, realdata.Path(t, name), o)
		twins[i] = edgesOf(t, db, query.Selection{Delta: "1h"})
	}
	st.Same(t, "edges", len(twins[0]), 187)
	st.Same(t, "Parquet", twins[0], twins[1])
}

// The figures are those of core_number and k_truss in NetworkX 2.8.8: the count of lines "node k" or "node node k",
// and the CRC-32 of those lines. The lines, and the two nodes in one, are sorted as text.
func TestStaticEqualsNetworkX(t *testing.T) {
	db, _ := load(t, realdata.Path(t, "CollegeMsg.txt.gz"), edgelist.Options{})
	digest := func(lines []string) string {
		slices.Sort(lines)
		return fmt.Sprintf("%d %#x", len(lines), crc32.ChecksumIEEE([]byte(strings.Join(lines, "\n"))))
	}
	a := answer(t, db, query.Selection{})
	var nodes, pairs []string
	for _, n := range all(t, a.StaticCores(t.Context(), query.StaticOptions{})) {
		nodes = append(nodes, fmt.Sprintf("%s %d", n.ID, n.K))
	}
	for _, p := range all(t, a.StaticTrusses(t.Context(), query.StaticOptions{})) {
		pairs = append(pairs, fmt.Sprintf("%s %s %d", min(p.Source, p.Target), max(p.Source, p.Target), p.K))
	}
	st.Same(t, "cores", digest(nodes), "1899 0x99cb2988")
	st.Same(t, "trusses", digest(pairs), "13838 0xd6580336")
}

func TestDemoBurstsAreFound(t *testing.T) {
	for seed := range uint64(3) {
		demo := synth.Demo(seed)
		var csv strings.Builder
		st.Must(t, demo.WriteCSV(&csv))
		db, _ := load(t, "-", edgelist.Options{Stdin: strings.NewReader(csv.String()), Keep: []string{"label"}})
		a := answer(t, db, query.Selection{Delta: synth.DemoDelta.String(), K: synth.DemoK})
		var found []synth.Burst
		for _, c := range all(t, a.Components(t.Context(), query.ComponentOptions{
			Order: query.ByStart, Members: true, By: query.Split{Column: "label"},
		})) {
			burst := synth.Burst{Members: slices.Sorted(slices.Values(c.Members))}
			burst.Start, _ = a.Clock().Date(c.Start)
			burst.End, _ = a.Clock().Date(c.End)
			found = append(found, burst)
			st.Same(t, "the label", c.Value, synth.Claim)
		}
		st.Same(t, seed, found, demo.Bursts)
	}
}
