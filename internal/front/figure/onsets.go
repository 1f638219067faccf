package figure

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/front/report"
	"github.com/kdelta-db/kdelta/query"
)

// stairs are counts that step up at some Δ and then stay. Their curves have those Δ in place of k.
type stairs struct {
	curves
	end float64 // the largest Δ that was looked at
}

// onsetCurves draws the edges and nodes in the core of one k against Δ.
func onsetCurves(ctx context.Context, r *report.Request, a *query.Answer) (*Figure, error) {
	if err := r.RequireK(); err != nil {
		return nil, err
	}
	o, maxDelta, err := r.OnsetOptions(ctx, a)
	if err != nil {
		return nil, err
	}
	growth, err := a.Growth(ctx, o)
	if err != nil {
		return nil, err
	}
	if len(growth.Sizes) == 0 {
		return nil, fmt.Errorf("%w: no selected edge reaches k = %d", ErrEmpty, growth.K)
	}

	var deltas []index.Delta
	edges, nodes := curve{label: "edges", style: styleOf(0)}, curve{label: "nodes", style: styleOf(1)}
	for _, size := range growth.Sizes {
		deltas = append(deltas, size.Delta)
		edges.values = append(edges.values, float64(size.Edges))
		nodes.values = append(nodes.values, float64(size.Nodes))
	}
	scale := newDeltaScale(a.Clock(), deltas)
	scale.most = min(max(scale.most, scale.least.Mul(2)), max(1, maxDelta)) // a lone step is still seen as one
	s := &stairs{curves: curves{lines: []curve{edges, nodes}}, end: scale.place(scale.most)}
	for _, delta := range deltas {
		s.ks = append(s.ks, scale.place(delta))
	}

	noun := a.Selection().Kind.Noun()
	f := &Figure{
		title: "Edges and nodes by Δ", body: s,
		x: scale.axis().spanning(s.ks[0], max(s.end, s.ks[0]*1.01), margin/2),
		y: countAxis("Edges or nodes in the "+noun, s.values()),
	}
	f.caption, err = allDeltasCaption(ctx, r, a, fmt.Sprintf("k = %d", growth.K), maxDelta)
	return f, err
}

// draw marks where each curve begins and where it stops growing.
func (s *stairs) draw(p *pen, in frame) {
	last := len(s.ks) - 1
	for _, line := range slices.Backward(s.lines) {
		var points []vg.Point
		for i, value := range line.values {
			if i > 0 && value == line.values[i-1] {
				continue
			}
			if i > 0 {
				points = append(points, in.at(s.ks[i], line.values[i-1]))
			}
			points = append(points, in.at(s.ks[i], value))
		}
		line.style.line(p, append(points, in.at(s.end, line.values[last]))...)
		line.style.mark(p, points[0])
		line.style.mark(p, points[len(points)-1])
	}
}
