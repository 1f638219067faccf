package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/internal/testkit/realdata"
)

// TestTable4 holds the degrees and supports in Table 4 of the paper, to the digits that it prints.
func TestTable4(t *testing.T) {
	for file, want := range map[string][]string{
		"CollegeMsg.txt.gz": {
			"10 34 1.12 28 0.0003 2", "25 100 1.41 28 0.004 12", "50 573 3.13 30 0.12 137", "75 12548 10.46 141 2.11 1285",
		},
		"sx-askubuntu-a2q.txt.gz": {
			"10 746 1.02 13 0.0002 1", "25 5430 1.13 27 0.003 7", "50 94924 1.54 31 0.02 14", "75 1461021 3.52 272 0.26 145",
		},
	} {
		db := filepath.Join(t.TempDir(), "paper.db")
		succeed(t, "ingest", db, realdata.Path(t, file))
		var rows []map[string]float64
		if err := json.Unmarshal([]byte(succeed(t, "deltas", db, "--stats", "--format", "json")), &rows); err != nil || len(rows) != len(want) {
			t.Fatalf("%s: %d rows, %v", file, len(rows), err)
		}
		for i, row := range rows {
			decimals := len(strings.Fields(want[i])[4]) - strings.Index(strings.Fields(want[i])[4], ".") - 1
			got := fmt.Sprintf("%.0f %.0f %.2f %.0f %.*f %.0f",
				row["percentile"], row["delta"], row["mean_degree"], row["max_degree"], decimals, row["mean_support"], row["max_support"])
			if got != want[i] {
				t.Errorf("%s: got %s, want %s", file, got, want[i])
			}
		}
	}
}
