package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/internal/front/report"
	"github.com/kdelta-db/kdelta/store"
)

func checkCommand() *command {
	return &command{
		name: "check", args: "DB",
		summary: "Verify every record",
		details: "It lists each damaged part with the times and the archive affected, and then fails. " +
			"A damaged archive can be dropped and decomposed again; damaged edges need a backup, though the other times can still be exported.",
		examples: []string{"check fb.db", "check fb.db --deep"},
		flags:    []param.Param{{Name: "deep", Usage: "also compute every archive again, and compare"}},
		shared:   tableFlags,
		run:      check,
	}
}

func check(ctx context.Context, c *call) error {
	var damage error // comes after the table that describes it
	err := c.tabulate(ctx, store.Read, func(db *store.Store) (output.Table, error) {
		info, err := db.Info()
		if err != nil {
			return output.Table{}, err
		}
		faults, err := db.Check(ctx, store.CheckOptions{Deep: c.values.On("deep")})
		if len(faults) > 0 {
			damage, err = fmt.Errorf("%w; %s", err, remedy(faults)), nil
		} else if err == nil {
			c.notef("ok: %s is sound", c.args[0])
			if o, _ := c.outputOptions(); o.Format == output.Aligned {
				return output.Table{}, nil // a header alone would only puzzle
			}
		}
		return faultTable(info.Clock, faults), err
	})
	return cmp.Or(damage, err)
}

func remedy(faults []store.Fault) string {
	if slices.ContainsFunc(faults, func(f store.Fault) bool { return f.Part == store.PartEdges || f.Part == store.PartDictionary }) {
		return "restore a backup, or export the other times with edges --from and --to and ingest them anew"
	}
	if slices.ContainsFunc(faults, func(f store.Fault) bool { return f.Part == store.PartArchive }) {
		return "no edge is lost: drop those archives, and decompose them again"
	}
	return "nothing is lost: kdelta compact writes a sound file"
}

func faultTable(clock index.Clock, faults []store.Fault) output.Table {
	var rows [][]output.Value
	for _, f := range faults {
		row := []output.Value{output.String(string(f.Part)), output.Null(), output.Null()}
		if f.Part == store.PartArchive {
			row[1], row[2] = output.String(f.Archive.Kind.String()), output.Span(f.Archive.Delta)
		}
		rows = append(rows, append(report.Ends(row, f.Span), output.String(f.Err.Error())))
	}
	return output.Table{
		Columns: slices.Concat(report.Columns(output.Text, "part kind"), report.Columns(output.Delta, "delta"),
			report.Columns(output.Time, "start end"), report.Columns(output.Text, "cause")),
		Clock: clock, Rows: output.RowsOf(rows...),
	}
}
