package query_test

import (
	"math/rand/v2"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/query"
)

// A pair that talks a lot has one edge a day, since ingest drops the others. That is no sign of a group.
func TestIndependentDatesSeldomGiveABurst(t *testing.T) {
	const (
		networks = 6
		nodes    = 20
		days     = 8
		day      = 86_400
	)
	alarms := 0
	for seed := range uint64(networks) {
		r := rand.New(rand.NewPCG(seed, 0))
		var edges []index.Edge
		for range 3000 {
			u := r.IntN(nodes)
			v := (u + 1 + r.IntN(4)) % nodes // each node has eight partners
			edges = append(edges, index.Edge{U: index.Node(u), V: index.Node(v), T: index.Time(day * r.IntN(days))})
		}
		if scanOf(t, storeToScan(t, edges, 2), query.Selection{}).Found > 0 {
			alarms++
		}
	}
	if alarms > 1 {
		t.Errorf("%d of %d networks gave a burst", alarms, networks)
	}
}
