package figure

import (
	"fmt"
	"image/color"
	"strings"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/kdelta-db/kdelta/internal/front/output"
)

// The sizes of text, and its measures as shares of the size.
const (
	tiny, small, normal, large vg.Length = 7, 8, 9, 11

	leading = 1.4  // from one baseline to the next
	tight   = 1.15 // likewise, within a label
	middle  = 0.35 // from the baseline to the middle of a digit
)

// An alignment is the share of a text that lies before its position.
type alignment vg.Length

const left, center, right alignment = 0, 0.5, 1

var grey = rgb(0x555555)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

// A pen draws on a canvas.
type pen struct {
	draw.Canvas
	font *sfnt.Font
	buf  sfnt.Buffer
	// outlines draws text as shapes, since the PDF canvas has no letters beyond Windows-1252, and so no Δ.
	outlines bool
	spelled  bool // some letter had no shape
}

// em is the size at which shapes are read from the font.
const em = 2048

func newPen(canvas draw.Canvas, outlines bool) (*pen, error) {
	face, err := sfnt.Parse(liberationsansregular.TTF)
	return &pen{Canvas: canvas, font: face, outlines: outlines}, err
}

func (p *pen) box(fill color.Color, from, to vg.Point) {
	p.SetColor(fill)
	p.Fill(vg.Rectangle{Min: from, Max: to}.Path())
}

func (p *pen) rule(ink color.Color, points ...vg.Point) {
	p.StrokeLines(draw.LineStyle{Color: ink, Width: 0.5}, points)
}

// glyph returns a letter's index in the font and its width at size 1. One that the font lacks is 0, and square.
func (p *pen) glyph(r rune) (sfnt.GlyphIndex, vg.Length) {
	index, _ := p.font.GlyphIndex(&p.buf, r)
	advance, err := p.font.GlyphAdvance(&p.buf, index, fixed.I(em), 0)
	if index == 0 || err != nil || unicode.Is(unicode.Hebrew, r) { // which would run the wrong way
		return 0, 1
	}
	return index, vg.Length(advance) / 64 / em
}

// legible spells out what cannot be drawn, as in \u4e2d.
func (p *pen) legible(text string) string {
	var b strings.Builder
	for _, r := range output.Printable(text) {
		index, _ := p.glyph(r)
		if notXML := r == 0xfffe || r == 0xffff; index == 0 && (p.outlines || notXML) {
			b.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
			p.spelled = p.outlines
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (p *pen) width(text string, size vg.Length) (width vg.Length) {
	for _, r := range text {
		_, advance := p.glyph(r)
		width += advance * size
	}
	return width
}

// shorten makes any text legible, and cuts from its middle until it fits.
func (p *pen) shorten(text string, size, room vg.Length) string {
	text = p.legible(text)
	letters := []rune(text)
	for keep := min(len(letters)-1, int(room)); keep > 0 && p.width(text, size) > room; keep-- {
		text = string(letters[:keep-keep/3]) + "…" + string(letters[len(letters)-keep/3:])
	}
	return text
}

// wrap makes any text legible, and breaks it into lines after each separator that it must.
func (p *pen) wrap(text, separator string, size, room vg.Length) (lines []string) {
	for _, part := range strings.SplitAfter(p.legible(text), separator) {
		switch last := len(lines) - 1; {
		case last >= 0 && p.width(strings.TrimSpace(lines[last]+part), size) <= room:
			lines[last] += part
		case separator != " " && p.width(part, size) > room:
			lines = append(lines, p.wrap(part, " ", size, room)...)
		case part != "":
			lines = append(lines, p.shorten(part, size, room))
		}
	}
	return lines
}

// write sets a line of legible text on a baseline.
func (p *pen) write(text string, size vg.Length, ink color.Color, at vg.Point, align alignment) {
	text = strings.TrimSpace(text)
	if text == "" {
		return
	}
	at.X -= vg.Length(align) * p.width(text, size)
	p.SetColor(ink)
	if !p.outlines {
		p.FillString(font.Face{Font: font.Font{Variant: "Sans", Size: size}, Face: p.font}, at, text)
		return
	}
	var path vg.Path
	place := func(q fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(q.X), Y: -vg.Length(q.Y)}.Scale(size / 64 / em))
	}
	for _, r := range text {
		index, advance := p.glyph(r)
		segments, _ := p.font.LoadGlyph(&p.buf, index, fixed.I(em), nil)
		for _, s := range segments {
			switch to := place(s.Args[0]); s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(to)
			case sfnt.SegmentOpLineTo:
				path.Line(to)
			default: // TrueType's curves are quadratic, and PDF's are cubic
				from, end := path[len(path)-1].Pos, place(s.Args[1])
				path.CubeTo(from.Add(to.Sub(from).Scale(2.0/3)), end.Add(to.Sub(end).Scale(2.0/3)), end)
			}
		}
		at.X += advance * size
	}
	if len(path) > 0 {
		p.Fill(path)
	}
}
