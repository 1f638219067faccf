package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kdelta-db/kdelta/internal/base/option"
)

// column returns the number by which [Answer.kept] knows a column of the edges.
func (a *Answer) column(name string) (int, error) {
	names := a.view.Columns
	if at := indexOfName(names, name); at >= 0 {
		return at, nil
	}
	if len(names) == 0 {
		return 0, option.Errorf("%w: %q; this store has none: ingest the file into a new store, with {keep}", ErrNoColumn, name)
	}
	return 0, fmt.Errorf("%w: %q; this store has %s", ErrNoColumn, name, strings.Join(names, ", "))
}

// indexOfName returns where a name stands in a list, in the same case or else in any, or −1.
func indexOfName(names []string, name string) int {
	if at := slices.Index(names, name); at >= 0 {
		return at
	}
	return slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

// kept returns, in buf's memory, the batch's values in a column.
func (a *Answer) kept(b *batch, column int, buf []string) ([]string, error) {
	const near = 1 << 12 // positions that lie so close are read together, with all between them
	buf = buf[:0]
	for rest := b.positions; len(rest) > 0; {
		first, done := rest[0], len(buf)
		n, _ := slices.BinarySearch(rest, first+near)
		stretch := rest[n-1] + 1 - first
		buf = slices.Grow(buf, stretch)[:done+stretch]
		values := buf[done:]
		if err := a.view.Kept(column, first, values); err != nil {
			return nil, err
		}
		for i, position := range rest[:n] {
			values[i] = values[position-first]
		}
		buf, rest = buf[:done+n], rest[n:]
	}
	return buf, nil
}
