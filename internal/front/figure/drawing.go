package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A drawing is a component as a network. It stands on the page without axes.
type drawing struct {
	heading string // of the legend
	classes []class
	nodes   []vertex
	places  []place // of the nodes
	arrows  []arrow // the heaviest first
	graded  bool    // a paler colour means a smaller amount
}

// A class is a colour and what it means. One without a label stays out of the legend.
type class struct {
	label string
	color color.Color
}

// amount orders the legend: numbers rise, and other labels follow them.
func (c class) amount() float64 {
	n, err := strconv.ParseFloat(c.label, 64)
	if err != nil {
		return math.Inf(1)
	}
	return n
}

type vertex struct {
	name         string
	edges, class int
	silent       bool // it only receives
}

// An arrow stands for all the edges from one node to another.
type arrow struct{ from, to, edges, class int }

// A spot is a node on the page.
type spot struct {
	vg.Point
	radius vg.Length
}

// Up to mostNames nodes are all named, where their names have room. Of more, only the busiest are.
const mostNames = 60

func (d *drawing) key(p *pen, free *vg.Rectangle) {
	used := map[int]bool{}
	for _, v := range d.nodes {
		used[v.class] = true
	}
	for _, a := range d.arrows {
		used[a.class] = true
	}
	var listed []class
	for i, c := range d.classes {
		if used[i] && c.label != "" {
			listed = append(listed, c)
		}
	}
	slices.SortStableFunc(listed, func(a, b class) int { return cmp.Compare(a.amount(), b.amount()) })
	l := legend{heading: d.heading, sampleWidth: swatchWidth}
	for _, c := range listed {
		l.entries = append(l.entries, swatch(c.label, c.color))
	}
	if slices.ContainsFunc(d.nodes, func(v vertex) bool { return v.silent }) {
		l.entries = append(l.entries, entry{"only receives", func(p *pen, start vg.Point) {
			p.disc(spot{start.Add(vg.Point{X: swatchWidth / 2}), 2.5}, color.White, grey)
		}})
	}
	if len(l.entries) > 0 {
		l.draw(p, free)
	}
}

func (d *drawing) draw(p *pen, in frame) {
	spots := d.fit(p, in.Rectangle)
	pairs := map[[2]int]bool{}
	for _, a := range d.arrows {
		pairs[[2]int{a.from, a.to}] = true
	}
	crowding := float64(len(d.arrows)) / float64(len(d.nodes))
	strength := min(max(0.95-0.04*crowding, 0.45), 0.85)
	if d.graded {
		strength = 1 // or an arrow would have the colour of another amount
	}
	widest := min(1.6, spots[0].radius/3+0.2)
	for _, a := range slices.Backward(d.arrows) {
		width := 0.25 + widest*vg.Length(math.Sqrt(float64(a.edges)/float64(max(d.arrows[0].edges, 9))))/2
		p.arrow(spots[a.from], spots[a.to], pairs[[2]int{a.to, a.from}], width, paler(d.classes[a.class].color, strength))
	}
	for i, v := range d.nodes {
		if ink := d.classes[v.class].color; v.silent {
			p.disc(spots[i], color.White, ink)
		} else {
			p.disc(spots[i], ink, color.White)
		}
	}
	d.name(p, spots, in.Rectangle)
}

// fit scales the places to fill an area, without stretching them much. A small network leaves room for names at its sides.
func (d *drawing) fit(p *pen, area vg.Rectangle) []spot {
	least, most := d.places[0], d.places[0]
	mostEdges := 0
	sides := vg.Length(0)
	for i, at := range d.places {
		least = place{min(least.x, at.x), min(least.y, at.y)}
		most = place{max(most.x, at.x), max(most.y, at.y)}
		mostEdges = max(mostEdges, d.nodes[i].edges)
		if len(d.nodes) <= mostNames {
			sides = max(sides, p.width(d.nodes[i].name, tiny))
		}
	}
	size := area.Size()
	roomX := float64(size.X-2*min(sides, size.X/6)-3*border) / max(most.x-least.x, 0.1)
	roomY := float64(size.Y-2*border) / max(most.y-least.y, 0.1)
	scaleX, scaleY := min(roomX, 1.8*roomY), min(roomY, 1.8*roomX)
	largest := min(max(math.Sqrt(float64(size.X*size.Y)/float64(len(d.nodes)))/7, 1.2), 4.5)

	centre := area.Min.Add(size.Scale(0.5))
	spots := make([]spot, len(d.nodes))
	for i, at := range d.places {
		offset := vg.Point{X: vg.Length((at.x - (least.x+most.x)/2) * scaleX), Y: vg.Length((at.y - (least.y+most.y)/2) * scaleY)}
		share := math.Sqrt(float64(d.nodes[i].edges) / float64(mostEdges))
		spots[i] = spot{centre.Add(offset), vg.Length(largest * (0.5 + 0.5*share))}
	}
	return spots
}

// name sets the names of the busiest nodes, on the outer side if that is free, or else on the inner one.
func (d *drawing) name(p *pen, spots []spot, area vg.Rectangle) {
	order := make([]int, len(d.nodes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return d.nodes[b].edges - d.nodes[a].edges })
	if len(order) > mostNames {
		order = order[:mostNames/4]
	}
	var taken []vg.Rectangle
	for _, i := range order {
		corner := vg.Point{X: spots[i].radius, Y: spots[i].radius}
		taken = append(taken, vg.Rectangle{Min: spots[i].Sub(corner), Max: spots[i].Add(corner)})
	}
	for _, i := range order {
		name := p.shorten(d.nodes[i].name, tiny, area.Size().X/4)
		width := p.width(name, tiny)
		starts := []vg.Length{spots[i].X + spots[i].radius + 1.5, spots[i].X - spots[i].radius - 1.5 - width}
		if spots[i].X < (area.Min.X+area.Max.X)/2 {
			slices.Reverse(starts)
		}
		for _, x := range starts {
			box := vg.Rectangle{Min: vg.Point{X: x, Y: spots[i].Y - tiny/2}, Max: vg.Point{X: x + width, Y: spots[i].Y + tiny/2}}
			isInside := box.Min.X >= area.Min.X && box.Max.X <= area.Max.X
			if isInside && !slices.ContainsFunc(taken, func(other vg.Rectangle) bool { return overlap(box, other) }) {
				p.box(color.White, box.Min, box.Max)
				p.write(name, tiny, color.Black, vg.Point{X: x, Y: spots[i].Y - middle*tiny}, left)
				taken = append(taken, box)
				break
			}
		}
	}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

// paler mixes a colour with white, of which a strength of 1 adds none. Unlike transparency, that prints everywhere.
func paler(c color.Color, strength float64) color.Color {
	r, g, b, _ := c.RGBA()
	mix := func(part uint32) uint8 { return uint8(0xff - strength*float64(0xff-part>>8)) }
	return color.RGBA{mix(r), mix(g), mix(b), 0xff}
}

func (p *pen) disc(s spot, fill, outline color.Color) {
	path := polygon(s.Point, marker{corners: 20, radius: s.radius})
	p.SetColor(fill)
	p.Fill(path)
	p.SetLineStyle(draw.LineStyle{Color: outline, Width: min(0.7, s.radius/3)})
	p.Stroke(path)
}

// arrow draws an arrow between two nodes. One that has an opposite bends aside, so that both can be seen.
func (p *pen) arrow(from, to spot, hasOpposite bool, width vg.Length, ink color.Color) {
	across := func(v vg.Point) vg.Point { return vg.Point{X: v.Y, Y: -v.X} }
	span := to.Sub(from.Point)
	control := from.Add(span.Scale(0.5))
	if hasOpposite {
		control = control.Add(across(span).Scale(0.06))
	}
	last := to.Sub(control)
	length := vg.Length(math.Sqrt(float64(last.Dot(last))))
	if length < to.radius/2 {
		return // the nodes cover it
	}
	direction := last.Scale(1 / length)
	headLength := min(2+2*width, 1.5*to.radius)
	tip := to.Sub(direction.Scale(to.radius + 0.5))
	base := tip.Sub(direction.Scale(headLength))

	var line, head vg.Path
	line.Move(from.Point)
	line.CubeTo(from.Add(control.Sub(from.Point).Scale(2.0/3)), base.Add(control.Sub(base).Scale(2.0/3)), base)
	p.SetLineStyle(draw.LineStyle{Color: ink, Width: width})
	p.Stroke(line)
	head.Move(tip)
	head.Line(base.Add(across(direction).Scale(0.35 * headLength)))
	head.Line(base.Sub(across(direction).Scale(0.35 * headLength)))
	head.Close()
	p.Fill(head)
}
