package figure

import (
	"context"
	"fmt"
	"math"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/query"
)

// byK returns a figure with one curve for each measure of the shells.
func (s subject) byK(ctx context.Context, which string) (*Figure, error) {
	o := query.ShellOptions{Clustering: which == "clustering", Frequency: which == "frequency", By: s.by.Split}
	shells, err := s.Shells(ctx, o)
	if err != nil {
		return nil, err
	}
	c := &curves{heading: s.by.Column}
	for _, shell := range shells {
		c.ks = append(c.ks, float64(shell.K))
	}
	add := func(label string, style style, measure func(query.Shell) float64) {
		line := curve{label: label, style: style}
		for _, shell := range shells {
			line.values = append(line.values, measure(shell))
		}
		c.lines = append(c.lines, line)
	}
	addValues := func(prefix string, measure func(query.Share) float64) {
		for i, name := range s.by.Names {
			add(prefix+name, styleOf(i), func(s query.Shell) float64 { return measure(s.By[i]) })
		}
	}

	weight := s.Selection().Kind.WeightName()
	f, split := &Figure{x: kAxis("k (minimum "+weight+")", c.ks[0], c.ks[len(c.ks)-1]), body: c}, s.by.Column != ""
	switch which {
	case "shells":
		if split {
			addValues("", func(s query.Share) float64 { return float64(s.Edges) })
			f.title, f.y = "Edges by k and "+s.by.Column, countAxis("Edges in the "+s.kind, c.values())
			break
		}
		add("edges", styleOf(0), func(s query.Shell) float64 { return float64(s.Edges) })
		add("nodes", styleOf(1), func(s query.Shell) float64 { return float64(s.Nodes) })
		f.title, f.y = "Edges and nodes by k", countAxis("Edges or nodes in the "+s.kind, c.values())
	case "components":
		if addValues("only ", func(s query.Share) float64 { return float64(s.Components) }); split {
			add("mixed", neutral, func(s query.Shell) float64 { return float64(s.Mixed) })
		} else {
			add("", styleOf(0), func(s query.Shell) float64 { return float64(s.Components) })
		}
		f.title, f.y = s.andColumn("Components by k"), countAxis("Δ-components in the "+s.kind, c.values())
	case "frequency":
		all := styleOf(0)
		if addValues("only ", func(s query.Share) float64 { return s.Frequency }); split {
			all = neutral
		}
		add("all components", all, func(s query.Shell) float64 { return s.Frequency })
		if math.IsInf(c.values().most, 0) {
			return nil, fmt.Errorf("%w: no component lasts longer than an instant, so none has a frequency", ErrEmpty)
		}
		unit := "s"
		if s.Clock().Unit == index.Step {
			unit = "step"
		}
		f.title, f.y = s.andColumn("Frequency of components by k"), amountAxis("Mean frequency (edges/"+unit+")", c.values())
	case "clustering":
		add("", styleOf(0), func(s query.Shell) float64 { return s.Clustering })
		f.title, f.y = "Clustering by k", linearAxis("Global clustering coefficient", c.values().most)
	}
	return f, nil
}

func (s subject) andColumn(title string) string {
	if s.by.Column == "" {
		return title
	}
	return title + " and " + s.by.Column
}
