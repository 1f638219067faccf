package models

import (
	"cmp"
	"context"
	"slices"

	"github.com/kdelta-db/kdelta/internal/base/invalid"
)

// A cell is a place in a table that is filled.
type cell struct{ row, column int32 }

// A table has, for each row, its columns in ascending order.
type table [][]int32

// tableOf returns the table of some cells, with the columns renumbered from 0, rarest first. In that order the search
// meets its dead ends early.
func tableOf(cells []cell) table {
	counts := map[int32]int{}
	for _, c := range cells {
		counts[c.column]++
	}
	slices.SortFunc(cells, func(a, b cell) int { return cmp.Or(counts[a.column]-counts[b.column], int(a.column-b.column)) })
	var t table
	rowAt := map[int32]int{}
	column := int32(-1)
	for i, c := range cells {
		if i == 0 || c.column != cells[i-1].column {
			column++
		}
		if _, known := rowAt[c.row]; !known {
			rowAt[c.row] = len(t)
			t = append(t, nil)
		}
		t[rowAt[c.row]] = append(t[rowAt[c.row]], column)
	}
	return t
}

// A blockSearch looks for some columns that enough rows all have.
type blockSearch struct {
	ctx       context.Context
	rows      int // how many are enough
	stepsLeft int
	// counts has an entry for each column, which is 0 between uses.
	counts []int32
}

// find reports whether enough rows share some number of columns. It tries each column as the lowest of them, and looks
// for the others in the rows that have it.
func (s *blockSearch) find(t table, columns int) (bool, error) {
	if err := s.ctx.Err(); err != nil {
		return false, err
	}
	if s.stepsLeft < 0 {
		return false, invalid.Errorf("the stable model tries combinations, and one node has too many (over %d steps): "+
			"lower the smaller of {neighbours} and {snapshots}, or raise {similarity} or {bin}", stableStepLimit)
	}
	t, usable := s.prune(t, columns)
	if len(t) < s.rows {
		return false, nil
	}
	if columns == 1 {
		return true, nil
	}
	// rests has, for each usable column, what follows it in each row where enough does.
	rests := groupBy(len(usable), func(add func(int32, []int32)) {
		for _, row := range t {
			for i, column := range row[:len(row)-columns+1] {
				add(column, row[i+1:])
			}
		}
	})
	for column := range int32(len(usable)) {
		if len(rests.of(column)) < s.rows {
			continue
		}
		found, err := s.find(rests.of(column), columns-1)
		if found || err != nil {
			return found, err
		}
	}
	return false, nil
}

// prune returns a copy of a table without the columns that too few rows have, and without the rows that are then too
// short. It renumbers the columns that are left from 0, and also returns their old numbers.
func (s *blockSearch) prune(t table, columns int) (pruned table, usable []int32) {
	var seen []int32
	cells := 0
	for _, row := range t {
		cells += len(row)
		for _, column := range row {
			for int(column) >= len(s.counts) {
				s.counts = append(s.counts, 0)
			}
			if s.counts[column] == 0 {
				seen = append(seen, column)
			}
			s.counts[column]++
		}
	}
	s.stepsLeft -= cells
	for _, column := range seen {
		if int(s.counts[column]) >= s.rows {
			usable = append(usable, column)
		}
		s.counts[column] = 0
	}
	if len(usable) < columns {
		return nil, nil
	}

	slices.Sort(usable)
	newNumber := s.counts // plus 1, so that 0 marks a column that goes
	for i, column := range usable {
		newNumber[column] = int32(i + 1)
	}
	kept := make([]int32, 0, cells)
	for _, row := range t {
		start := len(kept)
		for _, column := range row {
			if newNumber[column] > 0 {
				kept = append(kept, newNumber[column]-1)
			}
		}
		if len(kept)-start >= columns {
			pruned = append(pruned, kept[start:])
		}
	}
	for _, column := range usable {
		newNumber[column] = 0
	}
	return pruned, usable
}
