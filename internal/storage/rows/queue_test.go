package rows_test

import (
	"math/rand/v2"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/storage/rows"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
)

func TestQueueKeepsRowsOfAnyTimesInOrder(t *testing.T) {
	st.Seeds(t, 50, func(t *testing.T, r *rand.Rand) {
		queue := rows.NewQueue(func() *spool.Spool { return spool.New(t.TempDir(), 500) })
		defer queue.Close()
		for range 2 {
			var got, want rows.Rows
			reach, step := st.Pick[int64](r, 2, 100, 1<<56), st.Pick[index.Time](r, 1, 3, 4)
			for range r.IntN(6) {
				piece := rows.Rows{Kept: make([][]string, r.IntN(3))}
				for range 1 + r.IntN(200) {
					time := step * index.Time(r.Int64N(reach)-reach/2)
					piece.Edges = append(piece.Edges, index.Edge{U: index.Node(r.Uint32()), V: 1, T: time})
					for c := range piece.Kept {
						piece.Kept[c] = append(piece.Kept[c], st.Pick(r, "", "x", "y"))
					}
				}
				st.Must(t, queue.Add(&piece))
				want.Append(&piece, 0, piece.Len())
			}
			queue.Refine(10)
			for i := range want.Edges {
				want.Edges[i].T *= 10
			}
			st.Must(t, queue.Drain(func(piece *rows.Rows) error {
				got.Append(piece, 0, piece.Len())
				return nil
			}))
			st.Same(t, "rows", got, want)
		}
	})
}
