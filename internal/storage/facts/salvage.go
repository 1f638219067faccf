package facts

import (
	"context"
	"errors"

	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
)

// Salvage copies every block that can be read into another file, and returns the copy. It leaves out a block that has
// a damaged record, and counts its rows as lost. Where an older run has such a row too, its values count again.
func (t Table) Salvage(ctx context.Context, from boltfile.Reader, to *boltfile.Writer) (saved Table, lostRows int, err error) {
	saved.Columns = t.Columns
	for _, r := range t.Runs {
		copied, err := r.salvage(ctx, from, to, len(t.Columns))
		if err != nil {
			return Table{}, 0, err
		}
		lostRows += r.Rows - copied.Rows
		if copied.Rows > 0 {
			saved.Runs = append(saved.Runs, copied)
		}
	}
	return saved, lostRows, nil
}

func (r Run) salvage(ctx context.Context, from boltfile.Reader, to *boltfile.Writer, width int) (Run, error) {
	out := runWriter{to: to, run: Run{Object: to.NewObject(), Columns: r.Columns}}
	for block := range r.blocks() {
		rows, err := r.rows(from, block, width)
		if err != nil && !errors.Is(err, boltfile.ErrDamaged) {
			return Run{}, err
		}
		for _, row := range rows {
			if err := out.add(row); err != nil {
				return Run{}, err
			}
		}
		if err := ctx.Err(); err != nil {
			return Run{}, err
		}
	}
	err := out.finish()
	return out.run, err
}
