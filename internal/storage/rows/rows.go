// Package rows holds edges with their kept columns, and sorts more of them than fit in memory.
package rows

import "github.com/kdelta-db/kdelta/index"

// Rows is a table of edges. Each column in Kept has one value for each edge.
type Rows struct {
	Edges []index.Edge
	Kept  [][]string
}

// Len returns the number of rows.
func (r *Rows) Len() int { return len(r.Edges) }

// Widen adds columns of empty values until there are n.
func (r *Rows) Widen(n int) {
	for len(r.Kept) < n {
		r.Kept = append(r.Kept, make([]string, r.Len()))
	}
}

// Append adds the rows from lo to hi of another table. A column that only one of the two has is empty in the other.
func (r *Rows) Append(from *Rows, lo, hi int) {
	r.Widen(len(from.Kept))
	r.Edges = append(r.Edges, from.Edges[lo:hi]...)
	for c := range r.Kept {
		if c < len(from.Kept) {
			r.Kept[c] = append(r.Kept[c], from.Kept[c][lo:hi]...)
		} else {
			r.Kept[c] = append(r.Kept[c], make([]string, hi-lo)...)
		}
	}
}

// Move copies one row over another.
func (r *Rows) Move(to, from int) {
	r.Edges[to] = r.Edges[from]
	for _, column := range r.Kept {
		column[to] = column[from]
	}
}

// Resize sets the number of rows. The contents of any that it adds are undefined.
func (r *Rows) Resize(n int) {
	r.Edges = keepResize(r.Edges, n)
	for c := range r.Kept {
		r.Kept[c] = keepResize(r.Kept[c], n)
	}
}

// keepResize sets the length of a slice, and keeps what it holds.
func keepResize[T any](s []T, n int) []T {
	if n > cap(s) {
		return append(s, make([]T, n-len(s))...)
	}
	return s[:n]
}
