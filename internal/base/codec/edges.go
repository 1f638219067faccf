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
	room := rooms.Get().(*room)
	defer rooms.Put(room)
	for len(edges) > 0 {
		group := edges[:min(groupLen, len(edges))]
		edges = edges[len(group):]
		if len(group) < groupLen || !unpackNarrowEdges(d, (*[groupLen]index.Edge)(group), t, factor, room) {
			unpackAnyEdges(d, group, t, factor)
		}
		t = group[len(group)-1].T
	}
}

// unpackNarrowEdges reads a whole group of edges that follow time t. It reads nothing and reports false unless the
// steps and both ends are narrow.
func unpackNarrowEdges(d *Decoder, group *[groupLen]index.Edge, t, factor index.Time, room *room) bool {
	ahead := *d
	steps, us, vs := &room[0], &room[1], &room[2]
	leastStep, stepsOK := ahead.narrowGroup(steps)
	leastU, usOK := ahead.narrowGroup(us)
	leastV, vsOK := ahead.narrowGroup(vs)
	if !stepsOK || !usOK || !vsOK {
		return false
	}
	*d = ahead
	for i := range group {
		t += index.Time(leastStep+uint64(steps[i])) * factor
		group[i] = index.Edge{U: index.Node(leastU) + index.Node(us[i]), V: index.Node(leastV) + index.Node(vs[i]), T: t}
	}
	return true
}

// unpackAnyEdges reads one group of edges that follow time t.
func unpackAnyEdges(d *Decoder, group []index.Edge, t, factor index.Time) {
	var (
		steps  [groupLen]index.Delta
		us, vs [groupLen]index.Node
	)
	unpackGroup(d, steps[:len(group)])
	unpackGroup(d, us[:len(group)])
	unpackGroup(d, vs[:len(group)])
	for i := range group {
		t += index.Time(steps[i]) * factor
		group[i] = index.Edge{U: us[i], V: vs[i], T: t}
	}
}
