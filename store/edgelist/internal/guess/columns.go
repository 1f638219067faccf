package edgelist

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// unknown stands for a column that is not settled.
const unknown = -1

// A chooser finds the columns of the source, the target and the time: by options, then by names, then by
// contents.
type chooser struct {
	*layout
	rows     []record
	profiles []*profile // made when first needed
	konect   bool
}

func (f *file) findColumns(rows []record, konect bool) (err error) {
	l := &f.layout
	c := &chooser{layout: l, rows: rows, profiles: make([]*profile, l.width), konect: konect}
	given := [3]int{unknown, unknown, unknown}
	for i, option := range [][2]string{{"--source", f.Source}, {"--target", f.Target}, {"--time", f.Time}} {
		if option[1] == "" {
			continue
		}
		if given[i], err = l.find(option[0], option[1]); err != nil {
			return err
		}
		if slices.Contains(given[:i], given[i]) {
			return fmt.Errorf("%s gives %s, which another flag has taken", option[0], l.describe(given[i]))
		}
	}
	if l.width < 3 {
		return fmt.Errorf("an edge needs a source, a target and a time, but %s (see --separator)", c.columnList())
	}
	l.source, l.target = given[0], given[1]
	time := given[2]
	if time == unknown {
		if time, err = c.findTime(); err != nil {
			return err
		}
	}
	l.time = c.withClock(time, given[2] == unknown)
	if l.source == unknown || l.target == unknown {
		if err := c.findEnds(); err != nil {
			return err
		}
	}
	if other := c.restOfTime(); other != unknown && given[2] == unknown {
		f.note("warning: the time is %s alone; if %s is part of it, join them into one column first", l.describe(time), l.describe(other))
	}
	return nil
}

// columnList says what there is to choose from.
func (c *chooser) columnList() string {
	if c.names != nil {
		return "the columns are " + showAll(c.names)
	}
	if len(c.rows) == 0 {
		return "the number of columns is " + strconv.Itoa(c.width)
	}
	var cells []string
	for _, cell := range c.rows[0].cells {
		cells = append(cells, string(cell))
	}
	return fmt.Sprintf("line %d has %s", c.rows[0].line, showAll(cells))
}

// free returns the columns that have no role yet and that match.
func (c *chooser) free(match func(column int) bool) (columns []int) {
	for column := range c.width {
		if column != c.source && column != c.target && !slices.Contains(c.time, column) && match(column) {
			columns = append(columns, column)
		}
	}
	return columns
}

func anyColumn(int) bool { return true }

func (c *chooser) findTime() (int, error) {
	if c.names != nil {
		if column, err := c.timeByName(); column != unknown || err != nil {
			return column, err
		}
	}
	if column := c.timeByContents(); column != unknown {
		return column, nil
	}
	if c.konect && c.width == 3 {
		return 0, errors.New("in a KONECT file the third column is a weight, and this one has no fourth for the time (see --time)")
	}
	if len(c.free(func(column int) bool { return c.profile(column).timed })) == 0 {
		return 0, fmt.Errorf("no column holds numbers or a known kind of date: give --time and --time-layout; %s", c.columnList())
	}
	return 0, fmt.Errorf("cannot tell which column is the time: give --time; %s", c.columnList())
}

func (c *chooser) timeByName() (int, error) {
	if c.source != 2 && c.target != 2 && slices.Equal(c.names[:3], []string{"source", "target", "time"}) {
		return 2, nil // as kdelta writes it, whatever columns were kept
	}
	rank := func(column int) int { return timeRank(c.names[column]) }
	named := c.free(func(column int) bool { return rank(column) > 0 })
	if timed := keep(named, func(column int) bool { return c.profile(column).timed || c.profile(column).clocks }); len(timed) > 0 {
		named = timed
	}
	if len(named) == 0 {
		return unknown, nil
	}
	top := rank(slices.MaxFunc(named, func(a, b int) int { return rank(a) - rank(b) }))
	best := keep(named, func(column int) bool { return rank(column) == top })
	isAbsolute := func(column int) bool { return c.profile(column).absolute() }
	if absolute := keep(best, isAbsolute); len(absolute) > 0 {
		best = absolute
	} else if first := c.profile(best[0]); !first.clocks {
		// Plain numbers under "time" or "response_time" may be durations, if there are real times elsewhere.
		rivals := c.free(func(column int) bool {
			return isAbsolute(column) && (rank(column) >= dateTime || (top < dateTime && (rank(column) > 0 || c.profile(column).dates)))
		})
		if top == vagueTime && (len(rivals) == 1 || !first.timed) {
			return unknown, nil
		}
		best = append(best, rivals...)
	}
	if len(best) > 1 {
		return unknown, fmt.Errorf("the time could be %s or %s: give --time", c.describe(best[0]), c.describe(best[1]))
	}
	return best[0], nil
}

func (c *chooser) timeByContents() int {
	timed := c.free(func(column int) bool {
		name := c.name(column)
		return !isAmountName(name) && (!isIDName(name) || c.profile(column).dates) && !isSourceName(name) && !isTargetName(name) && c.profile(column).timed
	})
	if c.konect && c.names == nil {
		return only(keep(timed, func(column int) bool { return column == 3 || (c.width == 3 && column == 2 && c.profile(2).absolute()) }))
	}
	if dates := keep(timed, func(column int) bool { return c.profile(column).dates }); len(dates) > 0 {
		return only(dates)
	}
	unix := keep(timed, func(column int) bool { return c.profile(column).unix && !c.overlapsAnother(column) })
	switch {
	case len(unix) == 1 && unix[0] < 2 && c.width == 3 && slices.Contains(timed, 2):
		return c.unixOrID(unix[0])
	case len(unix) == 1:
		return unix[0]
	case c.names != nil && (c.width > 3 || slices.ContainsFunc(c.names, isSourceName)):
		return unknown // a column with a name of its own is not the time for want of another
	case len(timed) == 1 && (c.width == 3 || timed[0] == 2 || c.profile(timed[0]).sorted || len(c.free(anyColumn)) == 1):
		return timed[0]
	case c.width == 3 && slices.Contains(timed, 2):
		return c.timeOfThree(slices.Contains(timed, 0))
	case c.width == 4 && slices.Contains(timed, 3) && c.profile(2).isUnitWeight() && len(c.profile(3).distinct()) > 1:
		return 3
	}
	return only(keep(timed, c.runsLikeTime))
}

// withClock returns the columns that make up the time: the given one, or a date and its time of day.
func (c *chooser) withClock(column int, guessed bool) []int {
	isDay := func(column int) bool { return c.profile(column).days }
	if c.profile(column).clocks {
		if column > 0 && isDay(column-1) && column-1 != c.source && column-1 != c.target {
			return c.withSuffixes(column-1, column)
		}
		if day := only(c.free(isDay)); day != unknown {
			return c.withSuffixes(day, column)
		}
	}
	if isDay(column) {
		clock := only(c.free(func(other int) bool {
			name := c.name(other)
			belongs := (other == column+1 && name == "") || (guessed && (timeRank(name) > 0 || normalize(name) == "hour"))
			return belongs && c.profile(other).clocks
		}))
		if clock != unknown {
			return c.withSuffixes(column, clock)
		}
	}
	return []int{column}
}

// restOfTime returns a column whose name says that it may hold what the time lacks, as "hour" does beside a date.
func (c *chooser) restOfTime() int {
	parts := []string{"hour", "minute", "second"}
	if p := c.profile(c.time[0]); len(c.time) > 1 || (p.absolute() && !p.days) {
		return unknown
	} else if !p.days {
		parts = append(parts, "year", "month", "week", "day")
	}
	if named := c.free(func(column int) bool { return slices.Contains(parts, normalize(c.name(column))) }); len(named) > 0 {
		return named[0]
	}
	return unknown
}

func (c *chooser) withSuffixes(day, clock int) []int {
	columns := []int{day, clock}
	for next := clock + 1; next < c.width && c.name(next) == "" && next != c.source && next != c.target && c.profile(next).suffixes; next++ {
		columns = append(columns, next)
	}
	return columns
}

func (c *chooser) findEnds() error {
	free := c.free(anyColumn)
	if c.names != nil {
		if done, err := c.endsByName(free); done || err != nil {
			return err
		}
		free = keep(free, func(column int) bool { return !isAmountName(c.names[column]) && !isIndexName(c.names[column]) })
	}
	switch {
	case c.source != unknown:
		c.target = c.partner(c.source, free)
	case c.target != unknown:
		c.source = c.partner(c.target, free)
	case len(free) == 2 && c.names != nil:
		c.source, c.target = c.endsOfTwo(free[0], free[1])
	case len(free) == 2 || (c.konect && len(free) > 2):
		c.source, c.target = free[0], free[1]
	case len(free) > 2:
		c.source, c.target = c.endsByContents(free)
	}
	if c.source == unknown || c.target == unknown {
		return fmt.Errorf("cannot tell which columns are the ends of an edge: give --source and --target; %s", c.columnList())
	}
	return nil
}

// endsOfTwo orders the last two columns that have names but no role. If only one is named like an end, the
// other may be something else, left over because the real end is missing.
func (c *chooser) endsOfTwo(a, b int) (source, target int) {
	isEnd := func(column int) bool { return isSourceName(c.names[column]) || isTargetName(c.names[column]) }
	switch {
	case isEnd(a) != isEnd(b) && c.width > 3 && c.overlap(a, b).shared == 0:
		return unknown, unknown
	case !isSourceName(c.names[a]) && (isTargetName(c.names[a]) || isSourceName(c.names[b])):
		return b, a
	}
	return a, b
}

func (c *chooser) endsByName(free []int) (done bool, err error) {
	if c.source != unknown || c.target != unknown {
		free = append(slices.Clone(free), max(c.source, c.target))
	}
	pairs := keep(namePairs(c.names, free), func(pair [2]int) bool {
		return (c.source == unknown || c.source == pair[0]) && (c.target == unknown || c.target == pair[1])
	})
	if len(pairs) > 1 {
		return false, fmt.Errorf("the ends of an edge could be %s and %s, or %s and %s: give --source and --target",
			c.describe(pairs[0][0]), c.describe(pairs[0][1]), c.describe(pairs[1][0]), c.describe(pairs[1][1]))
	}
	if len(pairs) == 1 {
		c.source, c.target = pairs[0][0], pairs[0][1]
	}
	return len(pairs) == 1, nil
}

// keep returns the items that match.
func keep[T any](items []T, match func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !match(item) })
}

// only returns the one column, or unknown if there are more or none.
func only(columns []int) int {
	if len(columns) != 1 {
		return unknown
	}
	return columns[0]
}
