package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
)

// An entry is one item of a legend.
type entry struct {
	label string
	// sample draws what the label explains, from a point on the left and as wide as the legend says.
	sample func(p *pen, start vg.Point)
}

// A legend has a heading, which may be empty, and entries.
type legend struct {
	heading     string
	entries     []entry
	sampleWidth vg.Length
}

// draw sets the legend at the top of the free area, and takes that part from it. It takes one line if it can. Otherwise
// the heading has a line of its own, and the entries stand in columns.
func (l legend) draw(p *pen, free *vg.Rectangle) {
	const afterSample, afterLabel, longestLabel = 3, 8, 150
	room := min(longestLabel, free.Size().X-l.sampleWidth-afterSample)
	labels := make([]string, len(l.entries))
	widths := make([]vg.Length, len(l.entries))
	for i, e := range l.entries {
		labels[i] = p.shorten(e.label, small, room)
		widths[i] = l.sampleWidth + afterSample + p.width(labels[i], small) + afterLabel
	}

	start := vg.Point{X: free.Min.X, Y: free.Max.Y - leading*small}
	if l.heading != "" {
		heading := p.shorten(l.heading+":", small, room)
		p.write(heading, small, color.Black, start, left)
		start.X += p.width(heading, small) + afterLabel
	}
	columns := columnStarts(widths, free.Max.X+afterLabel-start.X)
	if len(columns) < len(widths) && l.heading != "" {
		start = vg.Point{X: free.Min.X, Y: start.Y - leading*small}
		columns = columnStarts(widths, free.Size().X+afterLabel)
	}

	at := start
	for i, e := range l.entries {
		row, column := i/len(columns), i%len(columns)
		at = start.Add(vg.Point{X: columns[column], Y: -leading * small * vg.Length(row)})
		e.sample(p, at.Add(vg.Point{Y: middle * small}))
		p.write(labels[i], small, color.Black, at.Add(vg.Point{X: l.sampleWidth + afterSample}), left)
	}
	free.Max.Y = at.Y - small/2
}

// columnStarts returns where each column begins, for as many columns as fit when items of some widths are set row by row.
func columnStarts(widths []vg.Length, room vg.Length) []vg.Length {
	for n := len(widths); n > 1; n-- {
		widest := make([]vg.Length, n)
		for i, width := range widths {
			widest[i%n] = max(widest[i%n], width)
		}
		starts := make([]vg.Length, n)
		for i := 1; i < n; i++ {
			starts[i] = starts[i-1] + widest[i-1]
		}
		if starts[n-1]+widest[n-1] <= room {
			return starts
		}
	}
	return []vg.Length{0}
}

// swatchWidth is the width of the samples that [swatch] draws.
const swatchWidth = 7

// swatch returns the entry for an area of some colour.
func swatch(label string, fill color.Color) entry {
	return entry{label, func(p *pen, start vg.Point) {
		p.box(fill, start.Sub(vg.Point{Y: swatchWidth / 2}), start.Add(vg.Point{X: swatchWidth, Y: swatchWidth / 2}))
	}}
}
