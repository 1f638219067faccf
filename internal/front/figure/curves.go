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
	var path vg.Path
	for i := range s.marker.corners {
		sin, cos := math.Sincos(2 * math.Pi * (s.marker.turn + float64(i)/float64(s.marker.corners)))
		path.Line(at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(s.marker.radius)))
	}
	path[0].Type = vg.MoveComp
	path.Close()
	if p.SetLineStyle(draw.LineStyle{Color: s.color, Width: 0.7}); s.marker.hollow {
		p.Stroke(path)
	} else {
		p.Fill(path)
	}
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

// key sets the legend in rows. A lone curve without a column needs none.
func (c *curves) key(p *pen, free *vg.Rectangle) {
	const sample, space, longest = 20, 9, 150
	if c.heading == "" && len(c.lines) == 1 {
		return
	}
	at := vg.Point{X: free.Min.X, Y: free.Max.Y - leading*small}
	room := min(longest, free.Size().X-sample-4)
	if c.heading != "" {
		heading := p.shorten(c.heading+":", small, room)
		p.write(heading, small, color.Black, at, left)
		at.X += p.width(heading, small) + space/2
	}
	for _, line := range c.lines {
		if !slices.ContainsFunc(line.values, func(v float64) bool { return !math.IsNaN(v) }) {
			continue
		}
		label := p.shorten(line.label, small, room)
		width := sample + 4 + p.width(label, small)
		if at.X > free.Min.X && at.X+width > free.Max.X {
			at = vg.Point{X: free.Min.X, Y: at.Y - leading*small}
		}
		start := at.Add(vg.Point{Y: middle * small})
		line.style.line(p, start, start.Add(vg.Point{X: sample}))
		line.style.mark(p, start.Add(vg.Point{X: sample / 2}))
		p.write(label, small, color.Black, at.Add(vg.Point{X: sample + 4}), left)
		at.X += width + space
	}
	free.Max.Y = at.Y - small/2
}

func (c *curves) draw(p *pen, in frame) {
	for _, line := range slices.Backward(c.lines) { // the most frequent value lies on top
		for _, run := range c.runs(line) {
			points := make([]vg.Point, len(run))
			for i, point := range run {
				points[i] = in.at(point.k, point.value)
			}
			line.style.line(p, points...)
			marked := points[0]
			for i, at := range points { // markers are left out where they would merge
				step := at.Sub(marked)
				if i == 0 || i == len(run)-1 || (run[i].shell && step.Dot(step) >= markerDistance*markerDistance) {
					line.style.mark(p, at)
					marked = at
				}
			}
		}
	}
}

const markerDistance = 7.5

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
