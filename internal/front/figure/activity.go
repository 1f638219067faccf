package figure

import (
	"context"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/kdelta-db/kdelta/index"
)

// A heatmap counts edges by time and k.
type heatmap struct {
	tiles []tile // by time, and then by k
	scale axis   // of the colours
}

// A tile is a stretch of time and a row of one k or more, in the coordinates of the axes.
type tile struct {
	from, to, low, high float64
	edges               float64
}

// mostRows keeps a row high enough to see.
const mostRows = 60

func (s subject) activity(ctx context.Context, bins int) (*Figure, error) {
	cells, err := s.Activity(ctx, bins)
	if err != nil {
		return nil, err
	}
	least, most := cells[0].K, cells[0].K
	for _, c := range cells {
		least, most = min(least, c.K), max(most, c.K)
	}
	y := kAxis(strings.ToUpper(s.kind[:1])+s.kind[1:]+" number k", float64(least), float64(most))
	m, rows := new(heatmap), rowBounds(y, least, most)
	y = y.spanning(float64(least)-0.5, float64(rows[len(rows)-1])-0.5, 0)
	f := &Figure{title: "Edges by time and k", x: timeAxis(s.Clock(), s.extent, s.Selection().Zone), y: y, body: m}

	row, counts := 0, noValues()
	for i, c := range cells {
		fresh := i == 0 || c.Start != cells[i-1].Start
		if fresh {
			row = 0
		}
		for ; c.K >= rows[row+1]; row++ {
			fresh = true
		}
		if fresh {
			m.tiles = append(m.tiles, tile{
				from: float64(c.Start.Since(s.extent.From)) - 0.5, to: float64(c.End.Since(s.extent.From)) + 0.5,
				low: float64(rows[row]) - 0.5, high: float64(rows[row+1]) - 0.5,
			})
		}
		m.tiles[len(m.tiles)-1].edges += float64(c.Edges)
	}
	for _, t := range m.tiles {
		counts.add(t.edges)
	}
	m.scale = colorAxis("Edges per cell", counts.most)
	stretch := float64(s.extent.To.Since(s.extent.From)/index.Delta(bins)) + 1
	f.x.label += ", in cells of " + formatLength(s.Clock(), stretch, 3)
	return f, nil
}

// rowBounds returns the first k of each row, and then one past the last. On a linear axis all rows hold equally many.
func rowBounds(y axis, least, most int64) []int64 {
	bounds, step := []int64{least}, (most-least)/mostRows+1
	for k := least; k <= most; {
		if y.log {
			step = int64(math.Ceil(float64(k) * (math.Pow(10, (y.hi-y.lo)/mostRows) - 1)))
		}
		k += max(step, 1)
		bounds = append(bounds, k)
	}
	return bounds
}

// ramp runs from light to dark, so that it reads in grey too. These are stops of viridis.
var ramp = []color.RGBA{rgb(0xa0da39), rgb(0x4ac16d), rgb(0x1fa187), rgb(0x277f8e), rgb(0x365c8d), rgb(0x46327e), rgb(0x440154)}

// shade returns the colour at a share of the ramp.
func shade(share float64) color.Color {
	at := min(max(share, 0), 1) * float64(len(ramp)-1)
	i := min(int(at), len(ramp)-2)
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (at-float64(i))*(float64(b)-float64(a)))) }
	return color.RGBA{mix(ramp[i].R, ramp[i+1].R), mix(ramp[i].G, ramp[i+1].G), mix(ramp[i].B, ramp[i+1].B), 0xff}
}

// pale fills the cells that are empty, and lie below one that is not.
var pale = rgb(0xe4e4e4)

// bar draws a colour bar at the top of the free area, and takes that part from it. It returns where the bar ends.
func (m *heatmap) bar(p *pen, free *vg.Rectangle) (end vg.Length) {
	const steps, height = 64, 6
	base := free.Max.Y - leading*small
	p.write(m.scale.label+":", small, color.Black, vg.Point{X: free.Min.X, Y: base}, left)
	start := free.Min.X + p.width(m.scale.label, small) + small*1.5
	length := min(130, free.Max.X-start-2*small)
	for i := range steps { // each covers the rest of the one before, which leaves no seam
		p.box(shade((float64(i)+0.5)/steps), vg.Point{X: start + length*vg.Length(i)/steps, Y: base}, vg.Point{X: start + length, Y: base + height})
	}
	for _, t := range m.scale.fit(length, func(t tick) vg.Length { return p.width(t.label, tiny) + tiny }) {
		if t.label != "" {
			at := vg.Point{X: start + length*vg.Length(m.scale.share(t.value)), Y: base}
			p.rule(color.Black, at, at.Sub(vg.Point{Y: 2}))
			p.write(t.label, tiny, color.Black, at.Sub(vg.Point{Y: 2 + tiny}), center)
		}
	}
	free.Max.Y = base - 2 - tiny - small/2
	return start + length
}

// key says what the pale cells are: beside the colour bar if there is room, and otherwise below it.
func (m *heatmap) key(p *pen, free *vg.Rectangle) {
	const label = "no edge, below a higher k"
	columns := legend{entries: []entry{swatch(label, pale)}, sampleWidth: swatchWidth}
	beside := *free
	beside.Min.X = m.bar(p, free) + 2*small
	if beside.Size().X > p.width(label, small)+2*swatchWidth {
		columns.draw(p, &beside)
	} else {
		columns.draw(p, free)
	}
}

// draw puts each stretch's tiles on a pale column that reaches its highest k, so that a burst stands out as a spike.
func (m *heatmap) draw(p *pen, in frame) {
	bleed := vg.Point{X: 0.15, Y: 0.15} // or smoothing would show a seam between tiles
	for i, t := range m.tiles {
		if i == len(m.tiles)-1 || m.tiles[i+1].from != t.from {
			p.box(pale, vg.Point{X: in.at(t.from, t.low).X - bleed.X, Y: in.Min.Y}, in.at(t.to, t.high).Add(bleed))
		}
	}
	for _, t := range m.tiles {
		p.box(shade(m.scale.share(t.edges)), in.at(t.from, t.low).Sub(bleed), in.at(t.to, t.high).Add(bleed))
	}
}
