package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A style tells a curve from the others, in colour and in grey.
type style struct {
	color  color.Color
	dashes []vg.Length
	marker marker
}

// A marker is a regular polygon.
type marker struct {
	corners int
	turn    float64 // of the first corner, from the top
	radius  vg.Length
	hollow  bool
}

var (
	// Okabe and Ito's colours for colour-blind readers, without the yellow, which is faint on white.
	colors  = []color.Color{rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xcc79a7), rgb(0xe69f00), rgb(0x56b4e9), rgb(0x000000)}
	dashes  = [][]vg.Length{nil, {5, 2}, {5, 1.5, 1.2, 1.5}, {2.5, 1.5}}
	markers = []marker{
		{corners: 16, radius: 2.2}, {corners: 4, turn: 0.125, radius: 2.8}, {corners: 3, radius: 3},
		{corners: 4, radius: 2.8}, {corners: 3, turn: 0.5, radius: 3},
	}
	// neutral is for a curve that belongs to no one value. Its marker is a ring around any other at the same place.
	neutral = style{grey, []vg.Length{1.2, 1.5}, marker{corners: 16, radius: 3.4, hollow: true}}
)

// styleOf returns the i-th style. The lists' lengths have no common factor, so few styles repeat.
func styleOf(i int) style {
	s := style{colors[i%len(colors)], dashes[i%len(dashes)], markers[i%len(markers)]}
	s.marker.hollow = i/len(markers)%2 == 1
	return s
}

func (s style) line(p *pen, points ...vg.Point) {
	p.StrokeLines(draw.LineStyle{Color: s.color, Width: 1.1, Dashes: s.dashes}, points)
}

func (s style) mark(p *pen, at vg.Point) {
	p.SetLineStyle(draw.LineStyle{Color: s.color, Width: 0.7})
	if s.marker.hollow {
		p.Stroke(polygon(at, s.marker))
	} else {
		p.Fill(polygon(at, s.marker))
	}
}

// polygon returns the outline of a marker around a point.
func polygon(at vg.Point, m marker) (path vg.Path) {
	for i := range m.corners {
		sin, cos := math.Sincos(2 * math.Pi * (m.turn + float64(i)/float64(m.corners)))
		path.Line(at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(m.radius)))
	}
	path[0].Type = vg.MoveComp
	path.Close()
	return path
}

// curves are measures of the core or truss of each k.
type curves struct {
	heading string // of the legend
	ks      []float64
	lines   []curve
}

type curve struct {
	label  string
	style  style
	values []float64 // one for each k, or NaN
}

func (c *curves) values() spread {
	s := noValues()
	for _, line := range c.lines {
		s.add(line.values...)
	}
	return s
}

// key sets the legend. A lone curve without a column needs none.
func (c *curves) key(p *pen, free *vg.Rectangle) {
	if c.heading == "" && len(c.lines) == 1 {
		return
	}
	l := legend{heading: c.heading, sampleWidth: 18}
	for _, line := range c.lines {
		if !slices.ContainsFunc(line.values, func(v float64) bool { return !math.IsNaN(v) }) {
			continue
		}
		l.entries = append(l.entries, entry{line.label, func(p *pen, start vg.Point) {
			line.style.line(p, start, start.Add(vg.Point{X: l.sampleWidth}))
			line.style.mark(p, start.Add(vg.Point{X: l.sampleWidth / 2}))
		}})
	}
	l.draw(p, free)
}

func (c *curves) draw(p *pen, in frame) {
	for _, line := range slices.Backward(c.lines) { // the most frequent value lies on top
		for _, run := range c.runs(line) {
			if c.heading != "" {
				run = untilZero(run)
			}
			c.drawRun(p, in, line.style, run)
		}
	}
}

// untilZero ends a curve where it falls to 0 for good. The curves of many values would hide each other there.
func untilZero(run []point) []point {
	end := len(run)
	for end > 1 && run[end-1].value == 0 && run[end-2].value == 0 {
		end--
	}
	return run[:end]
}

// drawRun draws an unbroken stretch of a curve. It leaves out markers that would merge, and more of them among many curves.
func (c *curves) drawRun(p *pen, in frame, s style, run []point) {
	points := make([]vg.Point, len(run))
	for i, point := range run {
		points[i] = in.at(point.k, point.value)
	}
	s.line(p, points...)
	distance := vg.Length(min(max(3*len(c.lines), 8), 24))
	marked := points[0]
	for i, at := range points {
		step := at.Sub(marked)
		isEnd := i == 0 || i == len(run)-1
		if isEnd || (run[i].shell && step.Dot(step) >= distance*distance) {
			s.mark(p, at)
			marked = at
		}
	}
}

type point struct {
	k, value float64
	shell    bool // some edge has this k
}

// runs returns the unbroken stretches of a curve. A k that no edge has gives the same core or truss as the next one that
// some edge has, so a curve steps right after a shell, and is true at every whole k.
func (c *curves) runs(line curve) (runs [][]point) {
	for i, value := range line.values {
		if math.IsNaN(value) {
			continue
		}
		if i == 0 || math.IsNaN(line.values[i-1]) {
			runs = append(runs, nil)
		}
		run := &runs[len(runs)-1]
		if i > 0 && c.ks[i-1]+1 < c.ks[i] {
			*run = append(*run, point{c.ks[i-1] + 1, value, false})
		}
		*run = append(*run, point{c.ks[i], value, true})
	}
	return runs
}
