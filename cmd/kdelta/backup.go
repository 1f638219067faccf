package main

import (
	"context"

	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/report"
	"github.com/kdelta-db/kdelta/store"
)

func backupCommand() *command {
	return &command{
		name: "backup", args: "DB COPY",
		summary: "Write a checked copy",
		details: "The copy is compact, and holds the store as it was at one moment, also while others read or write it. " +
			"It appears only once it has passed a check, and never replaces a file.",
		examples: []string{"backup fb.db fb-backup.db"},
		shared:   tableFlags,
		run:      backup,
	}
}

func backup(ctx context.Context, c *call) error {
	return c.tabulate(ctx, store.Read, func(db *store.Store) (output.Table, error) {
		info, err := db.Backup(ctx, c.args[1])
		row := report.Counts(nil, info.Edges, info.Nodes, len(info.Archives))
		return output.Table{
			Columns: report.Columns(output.Int, "edges nodes archives bytes"),
			Rows:    output.RowsOf(append(row, output.Integer(info.Bytes))),
		}, explainExisting(err)
	})
}
