package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/kdelta-db/kdelta/internal/base/invalid"
)

// A frame is the area between the axes.
type frame struct {
	vg.Rectangle
	x, y           axis
	xTicks, yTicks []tick
	yLabel         []string // in lines
}

func (f frame) at(x, y float64) vg.Point {
	size := f.Size()
	return f.Min.Add(vg.Point{X: size.X * vg.Length(f.x.share(x)), Y: size.Y * vg.Length(f.y.share(y))})
}

const border, tickLength, gap vg.Length = 6, 3.5, 2.5

// draw draws the whole figure.
func (f *Figure) draw(p *pen) error {
	p.box(color.White, p.Min, p.Max)
	free, in := f.layOut(p)
	if size := in.Size(); min(size.X, size.Y) < vg.Inch/2 {
		return invalid.Errorf("the text leaves no room for the data: give a larger {height} or {width}, a smaller {top} or a shorter {title}")
	}
	if !f.hasAxes() {
		f.body.draw(p, in)
		return nil
	}
	in.drawX(p, free.Min.Y)
	in.drawY(p, free.Min.X)
	f.body.draw(p, in)
	p.rule(color.Black, vg.Point{X: in.Min.X, Y: in.Max.Y}, in.Min, vg.Point{X: in.Max.X, Y: in.Min.Y})
	return nil
}

func (f *Figure) hasAxes() bool { return f.x.ticks != nil }

// layOut draws the title, the caption and the key from the top, so that none covers the data. It returns the area that
// they leave free, and the frame within that.
func (f *Figure) layOut(p *pen) (free vg.Rectangle, in frame) {
	free = vg.Rectangle{Min: p.Min.Add(vg.Point{X: border, Y: border}), Max: p.Max.Sub(vg.Point{X: border, Y: border / 4})}
	paragraph := func(text, separator string, size vg.Length, ink color.Color) {
		for _, line := range p.wrap(text, separator, size, free.Size().X) {
			free.Max.Y -= leading * size
			p.write(line, size, ink, vg.Point{X: free.Min.X, Y: free.Max.Y}, left)
		}
	}
	paragraph(f.title, " ", large, color.Black)
	paragraph(f.caption, ", ", small, grey)
	free.Max.Y -= gap
	f.body.key(p, &free)
	if !f.hasAxes() {
		return free, frame{Rectangle: free}
	}

	in = f.arrange(p, free, 1)
	if slices.ContainsFunc(in.xTicks, func(t tick) bool { return t.detail != "" }) {
		in = f.arrange(p, free, 2)
	}
	return free, in
}

// arrange chooses the ticks, and gives the frame what their labels leave of an area. Those below it have some lines.
func (f *Figure) arrange(p *pen, free vg.Rectangle, lines vg.Length) frame {
	in := frame{Rectangle: free, x: f.x, y: f.y}
	in.Max = in.Max.Sub(vg.Point{X: border, Y: small})
	in.Min.Y += tickLength + lines*tight*small + leading*normal
	in.yTicks = f.y.fit(in.Size().Y, func(tick) vg.Length { return 2 * small })
	in.yLabel = p.wrap(f.y.label, " ", normal, max(in.Size().Y+small, vg.Inch))
	var widest vg.Length
	for _, t := range in.yTicks {
		widest = max(widest, p.width(t.label, small))
	}
	in.Min.X += tight*normal*vg.Length(len(in.yLabel)) + widest + 2*gap + tickLength
	in.xTicks = f.x.fit(in.Size().X, func(t tick) vg.Length { return p.width(t.label, small) + 2*small })
	return in
}

func (t tick) length() vg.Length {
	if t.label == "" {
		return tickLength / 2
	}
	return tickLength
}

func (f frame) drawX(p *pen, bottom vg.Length) {
	// start returns where a text begins that is centred as far as the page allows.
	start := func(text string, size, x vg.Length) vg.Length {
		width := p.width(text, size)
		return max(min(x-width/2, p.Max.X-gap-width), gap)
	}
	taken := p.Max.X + small // from here on, by a detail
	for _, t := range slices.Backward(f.xTicks) {
		x, base := f.at(t.value, 1).X, f.Min.Y-tickLength-tight*small
		p.rule(color.Black, vg.Point{X: x, Y: f.Min.Y}, vg.Point{X: x, Y: f.Min.Y - t.length()})
		p.write(t.label, small, color.Black, vg.Point{X: start(t.label, small, x), Y: base}, left)
		x = start(t.detail, small, x)
		if t.detail != "" && x+p.width(t.detail, small)+small/2 < taken {
			p.write(t.detail, small, color.Black, vg.Point{X: x, Y: base - tight*small}, left)
			taken = x
		}
	}
	p.write(f.x.label, normal, color.Black, vg.Point{X: start(f.x.label, normal, (f.Min.X+f.Max.X)/2), Y: bottom}, left)
}

func (f frame) drawY(p *pen, side vg.Length) {
	for _, t := range f.yTicks {
		at := vg.Point{X: f.Min.X, Y: f.at(1, t.value).Y}
		p.rule(color.Black, at, at.Sub(vg.Point{X: t.length()}))
		if t.label != "" {
			p.rule(rgb(0xebebeb), at, vg.Point{X: f.Max.X, Y: at.Y})
			p.write(t.label, small, color.Black, at.Sub(vg.Point{X: tickLength + gap, Y: middle * small}), right)
		}
	}
	p.Push()
	defer p.Pop()
	p.Translate(vg.Point{X: side, Y: (f.Min.Y + f.Max.Y) / 2})
	p.Rotate(math.Pi / 2)
	for i, line := range f.yLabel {
		p.write(line, normal, color.Black, vg.Point{Y: -normal * (2*middle + tight*vg.Length(i))}, center)
	}
}
