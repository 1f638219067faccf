package edgelist

import (
	"math"
	"slices"
	"sync"

	"github.com/kdelta-db/kdelta/index"
)

const (
	mostCandidates = 16 // columns that are compared in pairs
	manyRows       = 20 // in fewer, a pattern may well be chance
)

// A profile is what the sample shows of one column. Each flag says what most of its values are.
type profile struct {
	distinct func() map[string]bool
	timed    bool // numbers or dates
	unix     bool // Unix times, or dates such as 20210304
	dates    bool
	days     bool // dates without a time of day
	clocks   bool // times of day
	suffixes bool // words such as PM
	sorted   bool // its numbers never fall
	min, max int64
}

// absolute reports whether the values are points in time by their look alone.
func (p *profile) absolute() bool { return p.dates || p.unix }

func (p *profile) isUnitWeight() bool {
	return len(p.distinct()) == 1 && (p.distinct()["1"] || p.distinct()["1.0"])
}

func isUnixTime(cell []byte) bool {
	if len(cell) < len("1e8") || !isDigit(cell[0]) {
		return false
	}
	n, ok := wholePart(cell)
	return ok && bandOf(n) != index.Step
}

func (c *chooser) profile(column int) *profile {
	if c.profiles[column] != nil {
		return c.profiles[column]
	}
	p := &profile{sorted: true, min: math.MaxInt64, max: math.MinInt64}
	cells := make([][]byte, 0, len(c.rows))
	for _, row := range c.rows {
		cell := row.cell(column)
		if isMissing(cell) {
			continue
		}
		cells = append(cells, cell)
		if n, ok := wholePart(cell); ok {
			p.sorted = p.sorted && n >= p.max
			p.min, p.max = min(p.min, n), max(p.max, n)
		}
	}
	all := cells
	p.distinct = sync.OnceValue(func() map[string]bool {
		distinct := map[string]bool{}
		for _, cell := range all {
			distinct[string(cell)] = true
		}
		return distinct
	})
	// An even spread of the cells tells as much as all of them.
	const enough = 500
	if stride := len(cells) / enough; stride > 1 {
		cells = make([][]byte, enough)
		for i := range cells {
			cells[i] = all[i*stride]
		}
	}
	most := func(match func([]byte) bool) bool { return len(cells) > 0 && 2*count(cells, match) >= len(cells) }
	p.timed, p.dates, p.clocks, p.suffixes = most(c.times.isTime), most(c.times.isDate), most(isClock), most(isClockSuffix)
	p.days = p.dates && most(func(cell []byte) bool { d, ok := scanDate(cell); return ok && !d.hasClock })
	absolute := count(cells, func(cell []byte) bool { return isUnixTime(cell) || isCompactDate(cell) })
	p.unix = p.timed && absolute > 0 && 5*absolute >= 4*count(cells, c.times.isTime)
	c.profiles[column] = p
	return p
}

// An overlap is how two columns share values, as the two ends of edges do.
type overlap struct {
	shared    int
	share     float64 // of all their distinct values
	contained float64 // the share of the first one's values that the second has
	equal     int     // rows in which they are the same
	byChance  float64 // rows in which they would be, if they were independent
}

// score grows with the share and with the number of values, so that nodes outweigh their classes.
func (o overlap) score() float64 { return float64(o.shared) * o.share }

// avoids reports whether two columns are never equal, though chance would often make them so. That is how
// the ends of edges behave, and not how a time and a node do.
func (o overlap) avoids() bool { return o.equal == 0 && o.byChance >= 10 }

func (c *chooser) overlap(a, b int) (o overlap) {
	first, second := c.profile(a).distinct(), c.profile(b).distinct()
	for value := range first {
		o.shared += boolToInt(second[value])
	}
	o.equal = count(c.rows, func(row record) bool { return string(row.cell(a)) == string(row.cell(b)) })
	if o.shared == 0 || (2*o.equal > len(c.rows) && o.shared <= 2) {
		return overlap{equal: o.equal} // two columns of ones are not ends
	}
	o.share = float64(o.shared) / float64(len(first)+len(second)-o.shared)
	o.contained = float64(o.shared) / float64(len(first))
	o.byChance = float64(len(c.rows)) * o.contained / float64(len(second))
	return o
}

// rangeShare returns how much of the range of two columns' numbers they have in common.
func (c *chooser) rangeShare(a, b int) float64 {
	p, q := c.profile(a), c.profile(b)
	if p.min > p.max || q.min > q.max {
		return 0
	}
	return max(0, float64(min(p.max, q.max))-float64(max(p.min, q.min))) / max(1, float64(max(p.max, q.max))-float64(min(p.min, q.min)))
}

// overlapsAnother reports whether a column shares values with another, so that its large numbers are ids.
func (c *chooser) overlapsAnother(column int) bool {
	for other := range min(c.width, mostCandidates) {
		p, q := c.profile(column), c.profile(other)
		if other != column && p.min <= q.max && q.min <= p.max && c.overlap(column, other).share >= 0.05 {
			return true
		}
	}
	return false
}

// timeOfThree tells "u v t" from "t u v" where no column looks like Unix times. It is the former, unless the
// last two columns behave much more like ends than the first two.
func (c *chooser) timeOfThree(firstIsTimed bool) int {
	if !firstIsTimed {
		return 2
	}
	first, last := c.profile(0), c.profile(2)
	front, back := c.overlap(0, 1), c.overlap(1, 2)
	switch {
	case front.avoids():
		return 2
	case back.avoids() && first.sorted && !last.sorted:
		return 0
	case back.share < 0.25 && c.rangesSuggestTimeFirst():
		return unknown
	case back.share < 0.25 || back.score() <= 2*front.score():
		return 2
	case len(c.rows) < manyRows:
		if first.sorted && len(first.distinct()) > 1 && first.min > max(c.profile(1).max, last.max) {
			return 0
		}
		return 2
	case last.sorted && len(last.distinct()) > 1, !first.sorted && front.contained >= 0.5:
		return 2
	case first.sorted && front.contained < 0.5:
		return 0
	}
	return unknown
}

// rangesSuggestTimeFirst reports whether the last two of three columns share a range, as ends do even where they share
// few values, while the first rises outside it.
func (c *chooser) rangesSuggestTimeFirst() bool {
	first, second, last := c.profile(0), c.profile(1), c.profile(2)
	outside := first.max > second.max || first.max < second.min
	return len(c.rows) >= manyRows/2 && first.sorted && !last.sorted && outside && c.rangeShare(1, 2) >= 0.25+2*c.rangeShare(0, 1)
}

// unixOrID decides about three columns of numbers, of which only the first or the second looks like Unix
// times. Long ids look the same, so an unlikely time needs the other two to overlap.
func (c *chooser) unixOrID(column int) int {
	p, last, many := c.profile(column), c.profile(2), len(c.rows) >= manyRows
	unlikely := column == 1 || bandOf(p.max) >= index.Microsecond
	switch {
	case c.overlap(1-column, 2).share >= 0.25 && (many || !last.sorted):
		return column
	case last.sorted && (unlikely || (many && !p.sorted)):
		return 2
	case unlikely && (column == 1 || !many || !p.sorted):
		return unknown
	}
	return column
}

// runsLikeTime reports whether a column rises through many rows, while two others are plainly the ends.
func (c *chooser) runsLikeTime(column int) bool {
	p := c.profile(column)
	if len(c.rows) < manyRows || !p.sorted || len(p.distinct()) < 3 || c.isCounter(column) {
		return false
	}
	var others []int
	for other := range min(c.width, mostCandidates) {
		if other != column {
			others = append(others, other)
		}
	}
	pair, _ := c.bestPair(others)
	ends := c.overlap(pair[0], pair[1])
	// Sources are often sorted too, but then the targets have the same values.
	return ends.share >= 0.25 && (pair[1] < column || c.overlap(column, pair[0]).contained < 0.5)
}

// isCounter reports whether a column numbers the rows.
func (c *chooser) isCounter(column int) bool {
	p := c.profile(column)
	return column == 0 && p.sorted && len(p.distinct()) == len(c.rows) && p.max-p.min == int64(len(c.rows)-1)
}

// bestPair returns the two columns that overlap most, and whether no other pair comes close.
func (c *chooser) bestPair(columns []int) (pair [2]int, decisive bool) {
	pair = [2]int{columns[0], columns[1]}
	var best, second float64
	for i, a := range columns {
		for _, b := range columns[i+1:] {
			if score := c.overlap(a, b).score(); score > best {
				pair, best, second = [2]int{a, b}, score, best
			} else {
				second = max(second, score)
			}
		}
	}
	return pair, best > 2*second
}

// endsByContents returns the two of several columns whose values overlap. Without a header, the first two
// have the benefit of the doubt.
func (c *chooser) endsByContents(columns []int) (source, target int) {
	columns = columns[:min(len(columns), mostCandidates)]
	pair, decisive := c.bestPair(columns)
	best, front := c.overlap(pair[0], pair[1]), c.overlap(columns[0], columns[1])
	variety := func(column int) int { return len(c.profile(column).distinct()) }
	// A weight or a class can overlap by chance, but has fewer values than the end that it would displace.
	displacesEnd := slices.ContainsFunc(columns[:2], func(column int) bool {
		numbersRows := column == columns[0] && variety(column) == len(c.rows) && len(c.rows) >= 5
		return !slices.Contains(pair[:], column) && !numbersRows && variety(column) >= min(variety(pair[0]), variety(pair[1]))
	})
	switch {
	case c.names != nil && decisive && best.share >= 0.1 && (!displacesEnd || best.shared >= manyRows):
		return pair[0], pair[1]
	case c.names != nil:
		return unknown, unknown
	case 2*front.score() >= best.score() && (front.shared > 0 || !c.isCounter(0) || len(c.rows) < 5):
		return columns[0], columns[1]
	case decisive && !displacesEnd:
		return pair[0], pair[1]
	case displacesEnd && (front.shared > 0 || c.profile(pair[1]).timed) && (best.shared < manyRows || front.contained >= 0.5):
		return columns[0], columns[1]
	}
	return unknown, unknown
}

// partner returns the other end, given one: the only column left, or the one that overlaps it most by far.
func (c *chooser) partner(end int, columns []int) int {
	if len(columns) < 2 {
		return only(columns)
	}
	pair, decisive := c.bestPair(append([]int{end}, columns[:min(len(columns), mostCandidates)]...))
	if !decisive || pair[0] != end {
		return unknown
	}
	return pair[1]
}
