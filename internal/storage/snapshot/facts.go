package snapshot

import (
	"context"

	"github.com/kdelta-db/kdelta/internal/storage/facts"
)

// OpenFacts returns a reader of the facts about nodes, which keeps up to some memory of what it has read.
func (v *View) OpenFacts(memory int64) *facts.Reader { return v.Facts.Open(v.from, memory) }

// CheckFacts reads every record of the facts about nodes.
func (v *View) CheckFacts(pause func() error) error { return v.Facts.Check(v.from, pause) }

// SalvageFacts copies the facts about nodes into a draft of another store, and counts the rows that damage has cost.
func (v *View) SalvageFacts(ctx context.Context, to *Draft) (saved facts.Table, lostRows int, err error) {
	return v.Facts.Salvage(ctx, v.from, to.Writer)
}
