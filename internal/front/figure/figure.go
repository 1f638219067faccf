// Package figure draws the answer to a selection as a figure for a paper.
//
// It draws on gonum/plot's canvases and lays out the axes itself. Importing package plot would parse twelve fonts at
// the start of every command.
package figure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/internal/front/report"
	"github.com/kdelta-db/kdelta/query"
)

var (
	name = param.Param{
		Name: "figure", Value: "NAME", Choices: []string{"shells", "components", "frequency", "clustering", "activity", "timeline"},
		Usage: "shells (default), components, frequency, clustering or activity",
	}
	bins = param.Param{
		Name: "bins", Value: "N", Number: &param.Range{Least: 1, Most: 2000},
		Usage: "for activity, into how many stretches to cut the interval (default 120)",
	}
	title = param.Param{Name: "title", Value: "TEXT", Usage: "the heading; none leaves it out"}

	// Params say what to draw.
	Params = append([]param.Param{name}, report.Selecting(report.By, report.Top, bins, title)...)
)

// ErrEmpty says that the selection has nothing for the figure to show.
var ErrEmpty = errors.New("there is nothing to draw")

// A Figure is ready to be drawn on any page.
type Figure struct {
	title, caption string
	x, y           axis
	body           body
}

// A body is what stands between the axes.
type body interface {
	// key draws what explains the body at the top of the free area, and takes that part from it.
	key(p *pen, free *vg.Rectangle)
	draw(p *pen, in frame)
}

// A subject is an answer that has edges.
type subject struct {
	*query.Answer
	kind   string
	extent index.Interval
	leastK int64
	by     report.Split
}

// New makes the figure that a request's [Params] ask for.
func New(ctx context.Context, r *report.Request) (f *Figure, err error) {
	which := cmp.Or(r.Values.Text(name.Name), "shells")
	isMap := which == "activity" || which == "timeline"
	switch {
	case r.Values.Has(report.By.Name) && (isMap || which == "clustering"):
		return nil, invalid.Errorf("--by goes with the figures shells, components and frequency")
	case r.Values.Has(bins.Name) && !isMap:
		return nil, invalid.Errorf("--bins goes with the figure activity")
	}
	err = r.Answer(ctx, func(a *query.Answer) error {
		s, err := newSubject(ctx, r, a)
		if err != nil {
			return err
		}
		if isMap {
			f, err = s.activity(ctx, r.Values.Int(bins.Name, 120))
		} else {
			f, err = s.byK(ctx, which)
		}
		if err != nil {
			return err
		}
		if f.title, f.caption = cmp.Or(r.Values.Text(title.Name), f.title), s.caption(r.Values); f.title == "none" {
			f.title = ""
		}
		return nil
	})
	return f, err
}

func newSubject(ctx context.Context, r *report.Request, a *query.Answer) (s subject, err error) {
	if _, ok := a.Delta(); !ok {
		return s, query.ErrNoDelta
	}
	s = subject{Answer: a, kind: cmp.Or(r.Values.Text(report.Kind.Name), "core")}
	if s.by, err = r.Split(ctx, a, len(colors)-1); err != nil { // the last colour is for the other values
		return s, err
	}
	whole, err := a.Activity(ctx, 1)
	if len(whole) == 0 {
		return s, cmp.Or(err, fmt.Errorf("%w: no edge is selected", ErrEmpty))
	}
	s.extent, s.leastK = index.Interval{From: whole[0].Start, To: whole[0].End}, whole[0].K
	return s, nil
}

// caption states the selection, so that the figure can stand alone.
func (s subject) caption(v param.Values) string {
	delta, _ := s.Delta()
	parts := []string{"(k,Δ)-" + s.kind, "Δ = " + formatDelta(s.Clock(), delta), formatInterval(s.Clock(), s.extent)}
	switch k := v.Text("k"); {
	case k == "max":
		parts = append(parts, fmt.Sprintf("k = %d (the innermost)", s.leastK))
	case v.On("shell"):
		parts = append(parts, "k = "+k)
	case k != "":
		parts = append(parts, "k ≥ "+k)
	}
	if v.Text("scope") == query.ScopeWhole.String() {
		parts = append(parts, "numbers of the whole history")
	}
	if v.Has("component") {
		parts = append(parts, "component "+v.Text("component"))
	}
	if nodes := v["node"]; len(nodes) > 3 {
		parts = append(parts, fmt.Sprintf("edges at %d nodes", len(nodes)))
	} else if len(nodes) > 0 {
		parts = append(parts, "edges at "+param.Or(nodes))
	}
	return strings.Join(parts, ", ")
}
