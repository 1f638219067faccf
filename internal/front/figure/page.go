package figure

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/front/param"
)

var (
	format = param.Param{
		Name: "format", Value: "FORMAT", Choices: []string{"png", "svg", "pdf"}, Usage: "png, svg or pdf (default: by the file's extension)",
	}
	width  = param.Param{Name: "width", Value: "LENGTH", Check: checkLength, Usage: "such as 3.3in, 85mm, 12cm or 240pt (default 6in)"}
	height = param.Param{Name: "height", Value: "LENGTH", Check: checkLength, Usage: "likewise (default 0.6 of the width, at least 2.8in, and more under a long legend)"}
	dpi    = param.Param{Name: "dpi", Value: "N", Number: &param.Range{Least: 30, Most: 1200}, Usage: "a PNG's pixels per inch (default 300)"}

	// PageParams say what to draw on.
	PageParams = []param.Param{format, width, height, dpi}
)

// A Page is a format and a size. Text has the same size on every page, so a figure is best made as wide as it is printed.
type Page struct {
	format        string
	width, height vg.Length
	dpi           int
	grows         bool // to make room for a long legend
}

// NewPage returns the page that [PageParams] ask for, for a file with some name.
func NewPage(v param.Values, path string) (Page, error) {
	const mostPixels = 100e6
	p := Page{format: v.Text(format.Name), width: 6 * vg.Inch, dpi: v.Int(dpi.Name, 300)}
	if v.Has(width.Name) {
		p.width = parseLength(v.Text(width.Name))
	}
	p.height, p.grows = max(0.6*p.width, 2.8*vg.Inch), true
	if v.Has(height.Name) {
		p.height, p.grows = parseLength(v.Text(height.Name)), false
	}
	if p.format == "" {
		p.format = strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	}
	switch pixels := p.width.Dots(float64(p.dpi)) * p.height.Dots(float64(p.dpi)); {
	case !slices.Contains(format.Choices, p.format):
		return p, invalid.Errorf("a figure needs {output} with a name that ends in .png, .svg or .pdf, or else {format}")
	case p.format == "png" && pixels > mostPixels:
		return p, invalid.Errorf("that would be %.0f million pixels: give a lower {dpi}, or use svg or pdf", pixels/1e6)
	}
	return p, nil
}

// parseLength returns 0 for what is not a length.
func parseLength(text string) vg.Length {
	for suffix, unit := range map[string]vg.Length{"in": vg.Inch, "cm": vg.Centimeter, "mm": vg.Millimeter, "pt": 1} {
		if number, ok := strings.CutSuffix(text, suffix); ok {
			n, _ := strconv.ParseFloat(strings.TrimSpace(number), 64)
			return vg.Length(n) * unit
		}
	}
	return 0
}

func checkLength(text string) error {
	if length := parseLength(text); length >= 2*vg.Inch && length <= 50*vg.Inch {
		return nil
	}
	return fmt.Errorf("%q is not a length from 2in to 50in, such as 3.3in, 85mm, 12cm or 240pt", text)
}

// Write draws the figure. Note hears of text that could not be drawn as it is.
func (f *Figure) Write(w io.Writer, page Page, note func(string)) error {
	if page.grows {
		page.height += min(f.missingHeight(page), page.height)
	}
	var canvas vg.CanvasWriterTo
	finish := func(file []byte) []byte { return file }
	switch page.format {
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(page.width, page.height), vgimg.UseDPI(page.dpi))}
		finish = page.withResolution
	case "svg":
		canvas, finish = vgsvg.New(page.width, page.height), withFallbackFonts
	default:
		canvas = vgpdf.New(page.width, page.height)
	}
	p, err := newPen(draw.New(canvas), page.format != "svg")
	if err != nil {
		return err
	}
	if err := f.draw(p); err != nil {
		return err
	}
	if p.spelled {
		note(`letters that the font lacks are spelled out, as in \u4e2d; an SVG keeps them`)
	}
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	_, err = w.Write(finish(file.Bytes()))
	return err
}

// missingHeight returns how much higher a page must be for the data to have a fair part of it, whatever the text takes.
func (f *Figure) missingHeight(page Page) vg.Length {
	wanted := 1.8 * vg.Inch
	if !f.hasAxes() {
		wanted = max(0.65*page.width, 2.6*vg.Inch)
	}
	p, err := newPen(draw.NewCanvas(new(recorder.Canvas), page.width, page.height), false)
	if err != nil {
		return 0 // and drawing gives that error
	}
	_, in := f.layOut(p)
	return max(0, vg.Length(math.Ceil(float64(wanted-in.Size().Y))))
}

// withResolution adds the chunk by which a PNG has a size in print.
func (p Page) withResolution(png []byte) []byte {
	const header = 33 // the signature and the IHDR chunk
	perMetre := uint32(math.Round(float64(p.dpi) / 0.0254))
	chunk := []byte("\x00\x00\x00\x09pHYs")
	chunk = append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(chunk, perMetre), perMetre), 1)
	return slices.Insert(png, header, binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))...)
}

// withFallbackFonts names fonts whose letters have the same widths, for the viewers that lack this one.
func withFallbackFonts(svg []byte) []byte {
	const family = `"font-family:Liberation Sans` // a quote in a label is escaped, so none matches
	return bytes.ReplaceAll(svg, []byte(family), []byte(family+",Arial,Helvetica,sans-serif"))
}
