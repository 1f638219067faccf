package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/kdelta-db/kdelta/internal/front/param"
	st "github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/store"
)

var oddLabels = []string{
	`<b>&"x"</b>`, `$\frac{a}{b}$ %s`, "中文", "Привет", "a\nb\x1b\xff\uffff", "", "start" + strings.Repeat("x", 5000) + "end",
}

func render(t *testing.T, f *Figure, flags string) (file []byte, notes []string) {
	t.Helper()
	page, err := NewPage(values(flags), "")
	st.Must(t, err)
	var b bytes.Buffer
	st.Must(t, f.Write(&b, page, func(note string) { notes = append(notes, note) }))
	return b.Bytes(), notes
}

// texts returns those of an SVG, which must be well-formed.
func texts(t *testing.T, svg []byte) (all []string) {
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all
		}
		st.Must(t, err)
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			all = append(all, string(text))
		}
	}
}

func TestSVGKeepsText(t *testing.T) {
	db := network(t, oddLabels...)
	svg, notes := render(t, mustBuild(t, db, "delta=6 by=tag top=9 to=3000"), "format=svg")
	all := texts(t, svg)
	for _, want := range append(oddLabels[:4:4],
		"Edges by k and tag", "(k,Δ)-core, Δ = 6, time 0 to 3000", "k (minimum Δ-degree)", "Edges in the core", "tag:", "(empty)", `a\nb\x1b\xff\uffff`,
	) {
		if !slices.Contains(all, want) {
			t.Errorf("%q is not in %q", want, all)
		}
	}
	if !slices.ContainsFunc(all, func(s string) bool {
		return strings.HasPrefix(s, "startx") && strings.HasSuffix(s, "xend") && len(s) < 50
	}) {
		t.Errorf("the long label is not shortened in its middle: %q", all)
	}
	if len(notes) > 0 || !bytes.Contains(svg, []byte("sans-serif")) {
		t.Errorf("want a fallback font and no note, got %q", notes)
	}
	for flags, want := range map[string]string{"title=Mine": "Mine", "title=none": "edges"} {
		svg, _ := render(t, mustBuild(t, db, "delta=6 to=3000 "+flags), "format=svg")
		st.Same(t, flags, texts(t, svg)[0], want)
	}
}

func TestPNG(t *testing.T) {
	file, notes := render(t, mustBuild(t, network(t, oddLabels...), "delta=6 by=tag"), "format=png width=127mm height=288pt dpi=100")
	picture, err := png.Decode(bytes.NewReader(file))
	st.Must(t, err)
	st.Same(t, "pixels", picture.Bounds().Size().String(), "(500,400)")
	if !bytes.Contains(file, []byte("pHYs\x00\x00\x0f\x61")) { // 3937 to a metre
		t.Error("the file does not state its resolution")
	}
	if len(notes) != 1 {
		t.Errorf("want a note on the letters that the font lacks, got %q", notes)
	}
}

func TestPDFNeedsNoFont(t *testing.T) {
	file, notes := render(t, mustBuild(t, network(t, "a"), "delta=inf k=2"), "format=pdf width=4in height=3in")
	if !bytes.HasPrefix(file, []byte("%PDF-")) || !bytes.Contains(file, []byte("[0 0 288.00 216.00]")) || bytes.Contains(file, []byte("/BaseFont")) {
		t.Errorf("want a PDF of 4 by 3 inches without a font, got %q", file)
	}
	st.Same(t, "notes on Δ, ∞ and ≥", notes, nil)
}

// TestAllIsDrawnOnThePage records every shape, letters included.
func TestAllIsDrawnOnThePage(t *testing.T) {
	db := network(t, oddLabels...)
	for _, flags := range []string{
		"by=tag top=2", "figure=components by=tag top=2", "figure=frequency by=tag top=2", "figure=clustering k=max", "figure=activity",
		"figure=network by=tag top=2", "figure=activity k=max from=0 to=0", "title=" + strings.Repeat("W", 99),
	} {
		for _, size := range []vg.Point{{X: 144, Y: 220}, {X: 432, Y: 160}} {
			var canvas recorder.Canvas
			p, err := newPen(draw.NewCanvas(&canvas, size.X, size.Y), true)
			st.Must(t, err)
			st.Must(t, mustBuild(t, db, "delta=60 kind=truss "+flags).draw(p))
			turned := false
			for _, action := range canvas.Actions {
				var path vg.Path
				switch action := action.(type) {
				case *recorder.Rotate, *recorder.Pop:
					_, turned = action.(*recorder.Rotate)
				case *recorder.Fill:
					path = action.Path
				case *recorder.Stroke:
					path = action.Path
				}
				if at := slices.IndexFunc(path, func(c vg.PathComp) bool { return !p.Contains(c.Pos) }); at >= 0 && !turned {
					t.Fatalf("%s: %v lies outside a page of %v", flags, path[at].Pos, size)
				}
			}
		}
	}
}

func TestPageRefusals(t *testing.T) {
	for _, length := range []string{"800", "1in", "51in", "NaNcm", "-5in", "in", "5px"} {
		if param.Validate(PageParams, values("width="+length)) == nil {
			t.Errorf("%s passes as a length", length)
		}
	}
	for path, flags := range map[string]string{"": "", "a.jpg": "", "png": "", "a.png": "width=50in dpi=1200"} {
		if _, err := NewPage(values(flags), path); !errors.Is(err, store.ErrInvalid) {
			t.Errorf("%q %s: got %v", path, flags, err)
		}
	}
	var many []string
	for i := range 200 {
		many = append(many, strconv.Itoa(i))
	}
	page, err := NewPage(values("height=3in"), "a.SVG")
	st.Must(t, err)
	var b bytes.Buffer
	if err := mustBuild(t, network(t, many...), "delta=6 by=tag top=200").Write(&b, page, nil); !errors.Is(err, store.ErrInvalid) || b.Len() > 0 {
		t.Errorf("a legend that fills the page gives %v and %d bytes", err, b.Len())
	}
}
