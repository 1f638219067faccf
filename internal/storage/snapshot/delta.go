package snapshot

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/engine/gaps"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/storage/dict"
)

// ParseDelta reads a Δ. If that is a percentile, it returns the percentile instead, which is above 0.
func ParseDelta(clock index.Clock, text string) (delta index.Delta, percentile float64, err error) {
	percentile, err = algo.ParsePercentile(text)
	if err == nil && percentile == 0 {
		delta, err = clock.ParseDelta(text)
	}
	if err != nil {
		return 0, 0, invalid.Errorf("{delta}: %w", err)
	}
	return delta, percentile, nil
}

// Delta returns the value of a Δ, and its name if it is a percentile. A name that an archive has keeps its value.
func (db *DB) Delta(ctx context.Context, v *View, text string) (delta index.Delta, name string, err error) {
	delta, percentile, err := ParseDelta(v.Clock(), text)
	if percentile == 0 {
		return delta, "", err
	}
	name = "p" + strconv.FormatFloat(percentile, 'f', -1, 64)
	for _, a := range v.Archives {
		if slices.Contains(a.Names, name) {
			return a.Delta, name, nil
		}
	}
	deltas, err := db.Percentiles(ctx, v, v.All(), []float64{percentile})
	if err != nil {
		return 0, "", fmt.Errorf("%s has no value: %w", name, err)
	}
	return deltas[0], name, nil
}

// Percentiles returns some percentiles of the gaps among the edges of a range.
func (db *DB) Percentiles(ctx context.Context, v *View, r shard.Range, ps []float64) ([]index.Delta, error) {
	return gaps.Survey{
		Series: v, Span: r, Nodes: dict.Len(v.Runs), Memory: db.Budget().Memory / 2, Workers: db.Budget().Workers,
		Progress: db.Progress("measuring gaps"),
	}.Percentiles(ctx, ps)
}
