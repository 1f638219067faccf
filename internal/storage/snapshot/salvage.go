package snapshot

import (
	"context"
	"errors"
	"slices"

	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/segment"
)

// A Salvage is a view of what is left of a damaged store. Only one goroutine may use it.
type Salvage struct {
	*View
	file *boltfile.Salvage
}

// OpenSalvage opens a store that may be too damaged for [Open]. It never writes to it.
func OpenSalvage(ctx context.Context, path string, s Settings) (*Salvage, error) {
	file, err := boltfile.OpenSalvage(ctx, path, s.fileOptions())
	if err != nil {
		return nil, err
	}
	m, err := decodeManifest(file.Manifest())
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	file.Expect(m.objects())
	return &Salvage{newView(file, m, s.Budget.Memory), file}, nil
}

// Doubt says why the manifest may not be the last that was written, or returns nil.
func (s *Salvage) Doubt() error { return s.file.Doubt }

// Close releases the file.
func (s *Salvage) Close() error { return s.file.Close() }

// Blocks opens a segment for its edges and kept columns, without its header if need be.
func (s *Salvage) Blocks(seg int) (*segment.Reader, error) {
	r, damage := s.Segment(seg)
	if !errors.Is(damage, boltfile.ErrDamaged) {
		return r, damage
	}
	lost := s.Segments[seg]
	remains := segment.Remains{
		Object: lost.Object, Len: lost.Len, Scale: Scale(s.Decimals - lost.Decimals),
		Columns: len(s.Columns), BlockLens: []int{usualSizes.Block},
	}
	remains.Span.From, remains.Span.To = lost.Start, lost.End
	const neighbours = 8 // on either side
	for i := max(0, seg-neighbours); i < min(len(s.Segments), seg+neighbours+1); i++ {
		other, err := s.Segment(i)
		if err != nil {
			continue
		}
		if !slices.Contains(remains.BlockLens, other.BlockLen) {
			remains.BlockLens = append(remains.BlockLens, other.BlockLen)
		}
		if s.Segments[i].Object > lost.Object { // it was written later, and a store only gains columns
			remains.Columns = min(remains.Columns, other.Columns())
		}
	}
	r, err := segment.OpenRemains(s.file, remains)
	if r == nil && err == nil {
		return nil, damage
	}
	return r, err
}
