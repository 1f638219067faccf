package store

import (
	"context"

	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
)

// upgrade adds to the draft of an older store the objects that the latest format has. It is the first part of that
// store's next change, so both are made or neither is.
func upgrade(context.Context, *snapshot.Draft) error { return nil }
