package main

import (
	"context"

	"github.com/kdelta-db/kdelta/internal/base/zone"
	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/internal/front/report"
	"github.com/kdelta-db/kdelta/store"
)

func pruneCommand() *command {
	return &command{
		name: "prune", args: "DB",
		summary: "Remove the edges before some time",
		details: "Without --yes it only counts. earlier is the number of edges before that time, removed how many went, " +
			"and edges how many the store holds afterwards. Every archive stays exact.",
		examples: []string{"prune fb.db --before 2004-05-01", "prune fb.db --before 2004-05-01 --yes"},
		flags: []param.Param{
			{Name: "before", Value: "T", Usage: "a number in the data's unit, a date or a date-time; edges at that very time stay"},
			report.Zone,
			{Name: "yes", Usage: "really remove them, which cannot be undone"},
		},
		shared: tableFlags,
		run:    prune,
	}
}

func prune(ctx context.Context, c *call) error {
	location, err := zone.Parse(c.values.Text(report.Zone.Name))
	if err != nil {
		return err
	}
	o := store.PruneOptions{Before: c.values.Text("before"), Zone: location, DryRun: !c.values.On("yes")}
	mode := store.Write
	if o.DryRun {
		mode = store.Read
	}
	return c.tabulate(ctx, mode, func(db *store.Store) (output.Table, error) {
		done, err := db.Prune(ctx, o)
		row := report.Counts(nil, done.Removed, done.Removed, done.Edges)
		if err == nil && o.DryRun {
			row = report.Counts(nil, done.Removed, 0, done.Removed+done.Edges)
			c.notef("this would remove %d of %d edges; add {yes} to do it", done.Removed, done.Removed+done.Edges)
		}
		return output.Table{Columns: report.Columns(output.Int, "earlier removed edges"), Rows: output.RowsOf(row)}, err
	})
}
