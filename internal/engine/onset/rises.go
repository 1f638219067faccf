package onset

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
)

// A Rise is a Δ above 0 at which an edge's number rises, and the number that it has from there on.
type Rise struct {
	Delta index.Delta
	K     int64
}

// Rises holds the onsets for all k. It must be closed.
type Rises struct {
	part    shard.Range
	least   int64 // the lowest k that not every edge has at every Δ
	ceiling index.Delta
	scratch *spool.Spool

	// A network that fits in memory has a table, whose edges lie at these positions.
	table     *table
	positions []int

	// A longer one has a column of grades for each k from least on. Those of one piece are kept at hand.
	columns []shard.Column
	piece   shard.Range
	grades  [][]int64
	onsets  []index.Delta
}

// A history of many times the ceiling gets a table only if that is small, so that its memory follows the ceiling.
const (
	manyCeilings = 48
	smallTable   = 512 << 20
)

// Rises finds the onsets for all k of the edges in a part of the span. The numbers at the ceiling come first, since
// they say how many onsets there are, and so whether the work fits in the budget.
func (j *Job) Rises(ctx context.Context, part shard.Range) (*Rises, error) {
	ceiling, err := j.Ceiling()
	if err != nil {
		return nil, err
	}
	r := &Rises{part: part, least: j.Kind.Least + 1, ceiling: ceiling, scratch: j.NewSpool()}
	if err := j.findRises(ctx, r); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (j *Job) findRises(ctx context.Context, r *Rises) error {
	duration, err := j.duration()
	if err != nil {
		return err
	}
	numbers, err := j.solve(ctx, j.stage(0, firstStage).decomposition(r.ceiling, r.scratch), j.Span, shard.Unknown{})
	if err != nil {
		return err
	}
	edges, cells, err := j.measureCore(ctx, numbers, r.least)
	if err != nil {
		return err
	}
	rest := j.stage(firstStage, 1)
	bytes := j.tableBytes(edges, cells)
	err = j.fit(fmt.Sprintf("holding %d onsets", cells), bytes)
	if duration > r.ceiling.Mul(manyCeilings) && bytes > smallTable {
		return rest.findColumns(ctx, r, numbers)
	}
	if err == nil {
		err = rest.findTable(ctx, r, numbers)
	}
	if errors.Is(err, shard.ErrMemory) && duration > r.ceiling.Mul(4) {
		return rest.findColumns(ctx, r, numbers)
	}
	return err
}

func (j *Job) findTable(ctx context.Context, r *Rises, numbers shard.Column) error {
	c := core{delta: r.ceiling, least: r.least}
	err := j.scanCore(ctx, numbers, r.least, func(position int, e index.Edge, number int64) {
		c.edges, c.numbers = append(c.edges, e), append(c.numbers, number)
		r.positions = append(r.positions, position)
	})
	if err == nil {
		r.table, err = j.newTable(ctx, c)
	}
	return err
}

// findColumns finds the grades for one k after another. Those for k bound those for k+1.
func (j *Job) findColumns(ctx context.Context, r *Rises, numbers shard.Column) error {
	r.table, r.positions = nil, nil
	highest, err := numbers.Bound(r.part)
	if err != nil {
		return err
	}
	var grades shard.Column = shard.Unknown{}
	for k := r.least; k <= highest; k++ {
		j.report(k-r.least, highest-r.least+1)
		grades, err = j.solve(ctx, j.quiet().grading(k, r.ceiling, r.scratch, 1), r.part, grades)
		if err != nil {
			return err
		}
		r.columns = append(r.columns, grades)
	}
	return nil
}

// measureCore returns how many edges have numbers of at least k, and how many onsets their table has.
func (j *Job) measureCore(ctx context.Context, numbers shard.Column, k int64) (edges int, cells int64, err error) {
	buf := make([]int64, pieceLen)
	err = EachPiece(ctx, j.Span, func(piece shard.Range) error {
		err := numbers.Numbers(piece.Lo, buf[:piece.Len()])
		for _, number := range buf[:piece.Len()] {
			if number >= k {
				edges++
				cells = min(cells+min(number-k+1, math.MaxInt64/2), math.MaxInt64/2)
			}
		}
		return err
	})
	return edges, cells, err
}

// scanCore visits the edges whose numbers are at least k, in time order.
func (j *Job) scanCore(ctx context.Context, numbers shard.Column, k int64, visit func(position int, e index.Edge, number int64)) error {
	edges, buf := make([]index.Edge, pieceLen), make([]int64, pieceLen)
	return EachPiece(ctx, j.Span, func(piece shard.Range) error {
		if bound, err := numbers.Bound(piece); err != nil || bound < k {
			return err
		}
		if err := numbers.Numbers(piece.Lo, buf[:piece.Len()]); err != nil {
			return err
		}
		if err := j.Series.Edges(piece.Lo, edges[:piece.Len()]); err != nil {
			return err
		}
		for i, number := range buf[:piece.Len()] {
			if number >= k {
				visit(piece.Lo+i, edges[i], number)
			}
		}
		return nil
	})
}

// Append adds the rises of the edge at a position to dst, in order of Δ. It is quickest if the positions ascend.
func (r *Rises) Append(dst []Rise, position int) ([]Rise, error) {
	onsets, err := r.onsetsAt(position)
	for i, onset := range onsets {
		if onset > 0 && (i+1 == len(onsets) || onsets[i+1] > onset) {
			dst = append(dst, Rise{onset, r.least + int64(i)})
		}
	}
	return dst, err
}

// onsetsAt returns the onsets that an edge has, from that for the least k on.
func (r *Rises) onsetsAt(position int) ([]index.Delta, error) {
	if r.table != nil {
		if edge, found := slices.BinarySearch(r.positions, position); found {
			return r.table.of(edge), nil
		}
		return nil, nil
	}
	if position < r.piece.Lo || position >= r.piece.Hi {
		lo := position - position%pieceLen
		if err := r.load(shard.Range{Lo: lo, Hi: lo + pieceLen}.Within(r.part)); err != nil {
			return nil, err
		}
	}
	r.onsets = r.onsets[:0]
	for _, grades := range r.grades {
		grade := grades[position-r.piece.Lo]
		if grade == 0 {
			break
		}
		r.onsets = append(r.onsets, onsetOf(grade, r.ceiling))
	}
	return r.onsets, nil
}

// load reads the grades of a piece, up to the first k at which it has none.
func (r *Rises) load(piece shard.Range) error {
	r.piece = shard.Range{}
	r.grades = slices.Grow(r.grades[:0], len(r.columns))
	for i, column := range r.columns {
		r.grades = r.grades[:i+1]
		r.grades[i] = slab.Resize(r.grades[i], piece.Len())
		if err := column.Numbers(piece.Lo, r.grades[i]); err != nil {
			return err
		}
		if slices.Max(r.grades[i]) == 0 {
			break
		}
	}
	r.piece = piece
	return nil
}

// Close frees the rises.
func (r *Rises) Close() { r.scratch.Close() }
