package codec

import (
	"encoding/binary"

	"github.com/kdelta-db/kdelta/index"
)

// PackEdges appends at least one edge, in time order: the first time, the steps between times divided by
// their common factor, and then the ends.
func PackEdges(dst []byte, edges []index.Edge) []byte {
	var factor index.Delta
	for i := 1; i < len(edges) && factor != 1; i++ {
		for step := edges[i].T.Since(edges[i-1].T); step != 0; {
			factor, step = step, factor%step
		}
	}
	factor = max(factor, 1)
	dst = binary.AppendUvarint(binary.AppendVarint(dst, int64(edges[0].T)), uint64(factor))

	var (
		steps  [groupLen]index.Delta
		us, vs [groupLen]index.Node
	)
	for last := edges[0].T; len(edges) > 0; {
		n := min(groupLen, len(edges))
		for i, e := range edges[:n] {
			steps[i], us[i], vs[i], last = e.T.Since(last), e.U, e.V, e.T
			if factor > 1 && steps[i] > 0 {
				steps[i] /= factor
			}
		}
		dst = Pack(Pack(Pack(dst, steps[:n]), us[:n]), vs[:n])
		edges = edges[n:]
	}
	return dst
}

// UnpackEdges fills edges with what [PackEdges] wrote for as many, with each time multiplied by scale.
func UnpackEdges(d *Decoder, edges []index.Edge, scale index.Time) {
	t, factor := index.Time(d.Int())*scale, index.Time(d.Uint())*scale
	var (
		steps  [groupLen]index.Delta
		us, vs [groupLen]index.Node
	)
	for len(edges) > 0 {
		n := min(groupLen, len(edges))
		Unpack(d, steps[:n])
		Unpack(d, us[:n])
		Unpack(d, vs[:n])
		for i := range edges[:n] {
			t += index.Time(steps[i]) * factor
			edges[i] = index.Edge{U: us[i], V: vs[i], T: t}
		}
		edges = edges[n:]
	}
}
