package algo

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/kdelta-db/kdelta/internal/engine/gaps"
)

// ParsePercentile reads a Δ that is written as a gap percentile, such as "p50". For any other text it returns 0 and no
// error: that is for [index.Clock.ParseDelta] to read.
func ParsePercentile(text string) (float64, error) {
	digits, isPercentile := strings.CutPrefix(strings.ToLower(strings.TrimSpace(text)), "p")
	if !isPercentile {
		return 0, nil
	}
	percentile, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a percentile such as p50", text)
	}
	if err := gaps.Check(percentile); err != nil {
		return 0, err
	}
	return percentile, nil
}
