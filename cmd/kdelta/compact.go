package main

import (
	"cmp"
	"context"
	"os"

	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/report"
	"github.com/kdelta-db/kdelta/store"
)

func compactCommand() *command {
	return &command{
		name: "compact", args: "DB",
		summary:  "Give free space back",
		details:  "It builds a verified copy beside the store and renames that over it, so it needs room for both.",
		examples: []string{"compact fb.db"},
		shared:   tableFlags,
		run:      compact,
	}
}

func compact(ctx context.Context, c *call) error {
	return c.tabulate(ctx, store.Write, func(db *store.Store) (output.Table, error) {
		before, errBefore := os.Stat(c.args[0]) // Info fails on a store that only Compact can mend
		if errBefore != nil {
			return output.Table{}, errBefore
		}
		err := db.Compact(ctx)
		after, errAfter := db.Info()
		return output.Table{
			Columns: report.Columns(output.Int, "bytes_before bytes"),
			Rows:    output.RowsOf([]output.Value{output.Integer(before.Size()), output.Integer(after.Bytes)}),
		}, cmp.Or(err, errAfter)
	})
}
