// Package facts stores a table with a row for each node id, such as a name or a school class.
//
// Rows are found by id and not by node number, so a row may come before its node's first edge and outlive its last.
// The table is a short list of runs that never change, each sorted by id. Adding rows writes a new run, whose values
// replace those of older runs. Runs are merged so that each is more than twice as large as the next, and so a few rows
// cost little to add to many.
package facts

import (
	"slices"

	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// A Table is the facts as the manifest lists them. Its lists are shared between manifests, and are never changed.
type Table struct {
	Columns []string `msgpack:"columns"`
	Runs    []Run    `msgpack:"runs"` // oldest first
}

// IsZero reports whether there are no facts. The manifest then leaves the table out.
func (t Table) IsZero() bool { return len(t.Columns) == 0 && len(t.Runs) == 0 }

// WellFormed reports whether every run has rows, and only columns that the table has.
func (t Table) WellFormed() bool {
	for _, r := range t.Runs {
		if r.Rows <= 0 || int64(r.Rows) > maxRows {
			return false
		}
		if slices.ContainsFunc(r.Columns, func(c int) bool { return c < 0 || c >= len(t.Columns) }) {
			return false
		}
	}
	return true
}

// Objects returns the objects that hold the table.
func (t Table) Objects() []boltfile.Object {
	objects := make([]boltfile.Object, len(t.Runs))
	for i, r := range t.Runs {
		objects[i] = r.Object
	}
	return objects
}

// Check reads every record. It calls pause now and then, and stops at its error.
func (t Table) Check(from boltfile.Reader, pause func() error) error {
	for _, r := range t.Runs {
		if err := r.check(from, pause); err != nil {
			return err
		}
	}
	return nil
}

// A row is an id with a cell for each column of the table.
type row struct {
	id    string
	cells []cell
}

// A cell is a value, or the lack of one. An empty value replaces an older one, and a lacking one does not.
type cell struct {
	text  string
	given bool
}
