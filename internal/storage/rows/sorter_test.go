package rows_test

import (
	"math/rand/v2"
	"sort"
	"strconv"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/storage/rows"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
)

type row struct {
	Edge index.Edge
	Kept [3]string
}

func TestSorterIsStable(t *testing.T) {
	st.Seeds(t, 200, func(t *testing.T, r *rand.Rand) {
		scratch := spool.New(t.TempDir(), st.Pick[int64](r, 0, 500, 1<<20))
		defer scratch.Close()
		sorter := rows.NewSorter(scratch, 1+r.IntN(5), st.Pick[int64](r, 1, 3000, 1<<20))
		reach, drift := st.Pick[int64](r, 1, 10, 1<<40, 1<<62-1), st.Pick[index.Time](r, 0, 1)
		var got, want []row
		for range r.IntN(20) {
			piece := rows.Rows{Kept: make([][]string, r.IntN(4))}
			for range r.IntN(30) {
				n := len(want)
				next := row{Edge: index.Edge{U: index.Node(n), V: index.Node(n + 1), T: drift*index.Time(n) + index.Time(r.Int64N(reach)-reach/2)}}
				for c := range piece.Kept {
					next.Kept[c] = strconv.Itoa(r.IntN(9))
					piece.Kept[c] = append(piece.Kept[c], next.Kept[c])
				}
				piece.Edges, want = append(piece.Edges, next.Edge), append(want, next)
			}
			st.Must(t, sorter.Add(&piece))
			if reach <= 10 && r.IntN(8) == 0 {
				sorter.Refine(10)
				for i := range want {
					want[i].Edge.T *= 10
				}
			}
		}
		st.Must(t, sorter.Drain(func(piece *rows.Rows) error {
			for i, e := range piece.Edges {
				next := row{Edge: e}
				for c, column := range piece.Kept {
					next.Kept[c] = column[i]
				}
				got = append(got, next)
			}
			return nil
		}))
		sort.SliceStable(want, func(i, j int) bool { return want[i].Edge.T < want[j].Edge.T })
		st.Same(t, "rows", got, want)
	})
}
