package query_test

import (
	"testing"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/internal/testkit/realdata"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store/edgelist"
)

// The figures are those of internal/cmd/bench/baseline/beyond.cpp, given the rows of "kdelta edges".
func TestPartnerNumbersOfRealNetworksEqualTheBaseline(t *testing.T) {
	type figures struct {
		Edges, Max, Sum int64
		Weighted        int64 // the sum of each number times its row's number modulo 1000, which also checks their places
	}
	for _, c := range []struct {
		file, delta string
		want        figures
	}{
		{"CollegeMsg.txt.gz", "12548", figures{59795, 3, 91093, 45487041}},
		{"sx-askubuntu-a2q.txt.gz", "1461021", figures{257305, 7, 441463, 220031520}},
		{"email-Eu-core-temporal.txt.gz", "3600", figures{327333, 6, 395966, 197903014}},
		{"tij_SFHH.dat_.gz", "120", figures{70261, 9, 169285, 84853947}},
		{"High-School_data_2013.csv.gz", "600", figures{188508, 8, 450388, 224646527}},
	} {
		t.Run(c.file, func(t *testing.T) {
			db, _ := load(t, realdata.Path(t, c.file), edgelist.Options{})
			var got figures
			for _, e := range edgesOf(t, db, query.Selection{Kind: algo.Partner, Delta: c.delta}) {
				got.Edges++
				got.Max = max(got.Max, e.K)
				got.Sum += e.K
				got.Weighted += e.K * (got.Edges % 1000)
			}
			st.Same(t, "figures", got, c.want)
		})
	}
}
