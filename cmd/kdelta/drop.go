package main

import (
	"context"

	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/front/param"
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
				return invalid.Errorf("{delta} is missing: see the archives with: kdelta info %s", c.path())
			}
			return c.changeArchives(ctx, func(db *store.Store, specs []store.ArchiveSpec) ([]store.Archive, error) {
				dropped, err := db.Drop(ctx, specs...)
				for _, a := range dropped {
					for _, name := range a.Names {
						c.notef("%s stood for a dropped %s archive; unless another has that name, it will be measured anew", name, a.Kind)
					}
				}
				return dropped, err
			})
		},
	}
}
