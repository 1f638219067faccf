package main

import (
	"context"

	"github.com/kdelta-db/kdelta/internal/param"
	"github.com/kdelta-db/kdelta/internal/state"
	"github.com/kdelta-db/kdelta/store"
)

func dropCommand() *command {
	return &command{
		name: "drop", args: "DB",
		summary:  "Remove archives",
		details:  "It removes the archive of each --delta for each --kind, even a damaged one, and lists them. The edges stay.",
		examples: []string{"drop fb.db --delta 573"},
		flags:    []param.Param{deltasFlag, kindsFlag},
		shared:   tableFlags,
		run: func(ctx context.Context, c *call) error {
			if !c.values.Has(deltasFlag.Name) {
				return state.Invalid("--delta is missing: see the archives with: kdelta info %s", c.path())
			}
			return c.changeArchives(ctx, (*store.Store).Drop)
		},
	}
}
