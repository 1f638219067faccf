package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/kdelta-db/kdelta/internal/state"
)

// A frame is the area between the axes.
type frame struct {
	vg.Rectangle
	x, y axis
}

func (f frame) at(x, y float64) vg.Point {
	size := f.Size()
	return f.Min.Add(vg.Point{X: size.X * vg.Length(f.x.share(x)), Y: size.Y * vg.Length(f.y.share(y))})
}

const border, tickLength, gap vg.Length = 6, 3.5, 2.5

// draw lays the figure out from the top: title, caption, key and frame. So nothing covers the data.
func (f *Figure) draw(p *pen) error {
	p.box(color.White, p.Min, p.Max)
	free := vg.Rectangle{Min: p.Min.Add(vg.Point{X: border, Y: border}), Max: p.Max.Sub(vg.Point{X: border, Y: border / 4})}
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

	in, xTicks, yTicks := f.arrange(p, free)
	if size := in.Size(); min(size.X, size.Y) < vg.Inch/2 {
		return state.Invalid("the text leaves no room for the data: give a larger --height or --width, a smaller --top or a shorter --title")
	}
	for _, t := range yTicks {
		at, length := vg.Point{X: in.Min.X, Y: in.at(1, t.value).Y}, tickLength/2
		if t.label != "" {
			length = tickLength
			p.rule(rgb(0xebebeb), at, vg.Point{X: in.Max.X, Y: at.Y})
			p.write(t.label, small, color.Black, at.Sub(vg.Point{X: tickLength + gap, Y: middle * small}), right)
		}
		p.rule(color.Black, at, at.Sub(vg.Point{X: length}))
	}
	for _, t := range xTicks {
		at, length := vg.Point{X: in.at(t.value, 1).X, Y: in.Min.Y}, tickLength/2
		if t.label != "" {
			length = tickLength
		}
		p.rule(color.Black, at, at.Sub(vg.Point{Y: length}))
		for line, text := range []string{t.label, t.detail} {
			half := p.width(text, small) / 2
			x := min(max(at.X, p.Min.X+1+half), p.Max.X-1-half)
			p.write(text, small, color.Black, vg.Point{X: x, Y: at.Y - tickLength - small*(1.1+1.2*vg.Length(line))}, center)
		}
	}
	f.body.draw(p, in)
	p.rule(color.Black, vg.Point{X: in.Min.X, Y: in.Max.Y}, in.Min, vg.Point{X: in.Max.X, Y: in.Min.Y})

	centre := in.Min.Add(in.Size().Scale(0.5))
	p.write(f.x.label, normal, color.Black, vg.Point{X: centre.X, Y: free.Min.Y}, center)
	p.Push()
	defer p.Pop()
	p.Translate(vg.Point{X: free.Min.X, Y: centre.Y})
	p.Rotate(math.Pi / 2)
	for i, line := range f.yLabel(p, in) {
		p.write(line, normal, color.Black, vg.Point{Y: -normal * (0.75 + 1.2*vg.Length(i))}, center)
	}
	return nil
}

func (f *Figure) yLabel(p *pen, in frame) []string {
	return p.wrap(f.y.label, " ", normal, max(in.Size().Y+2*normal, vg.Inch))
}

// arrange chooses the ticks, and gives the frame what their labels leave of an area.
func (f *Figure) arrange(p *pen, free vg.Rectangle) (in frame, xTicks, yTicks []tick) {
	in = frame{free, f.x, f.y}
	in.Max = in.Max.Sub(vg.Point{X: border, Y: small})
	if in.Min.Y += tickLength + small + leading*normal + gap; f.x.details {
		in.Min.Y += 1.2 * small
	}
	yTicks = f.y.fit(in.Size().Y, func(tick) vg.Length { return 2.2 * small })
	var widest vg.Length
	for _, t := range yTicks {
		widest = max(widest, p.width(t.label, small))
	}
	in.Min.X += 1.2*normal*vg.Length(len(f.yLabel(p, in))) + widest + 2*gap + tickLength
	return in, f.x.fit(in.Size().X, func(t tick) vg.Length { return p.width(t.label, small) + 2*small }), yTicks
}
