package table

import "io"

// Copied holds some rows of a flat table in memory of its own, so that they can be parsed while later ones are read.
type Copied struct {
	text  []byte
	ends  []int // of each cell in text, row after row
	lines []int // of each row

	next  int // the row that Next returns
	cells [][]byte
}

// IsFlat reports whether a table's rows can be [Copied]: all are equally wide, no column in use holds lists, and any
// goroutine may read them.
func IsFlat(t Table) bool {
	p, ok := t.(*parquetTable)
	return ok && !p.readsLists()
}

// Fill replaces the rows by the next ones of a flat table, until they take about size bytes. If the table fails or
// ends, it returns that error, and holds the rows before it.
func (c *Copied) Fill(t Table, size int) error {
	const bytesPerCell = 8
	c.text, c.ends, c.lines, c.next = c.text[:0], c.ends[:0], c.lines[:0], 0
	for len(c.text)+bytesPerCell*len(c.ends) < size {
		row, err := t.Next()
		if err != nil {
			return err
		}
		for _, cell := range row.Cells {
			c.text = append(c.text, cell...)
			c.ends = append(c.ends, len(c.text))
		}
		c.lines = append(c.lines, row.Line)
	}
	return nil
}

// Next implements [Table].
func (c *Copied) Next() (Row, error) {
	if c.next == len(c.lines) {
		return Row{}, io.EOF
	}
	width := len(c.ends) / len(c.lines)
	first, start := c.next*width, 0
	if first > 0 {
		start = c.ends[first-1]
	}
	c.cells = c.cells[:0]
	for _, end := range c.ends[first : first+width] {
		c.cells = append(c.cells, c.text[start:end:end])
		start = end
	}
	c.next++
	return Row{Line: c.lines[c.next-1], Cells: c.cells}, nil
}
