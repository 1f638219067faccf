package store

import (
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/dict"
)

// Info says what a store holds.
type Info struct {
	Edges, Nodes int
	// Span runs from the first edge to the last, and is empty if there is none.
	Span  index.Interval
	Clock index.Clock
	// Columns names the kept columns.
	Columns []string
	// Facts names the columns of facts about nodes.
	Facts          []string
	Bipartite      bool
	KeepDuplicates bool
	// DirectedDuplicates says that a row in the other direction is no duplicate.
	DirectedDuplicates bool
	Archives           []Archive // by kind and then by Δ
	FormatVersion      int
	Bytes              int64 // of the file
}

// Info describes the store as it is now. It reads no edge.
func (s *Store) Info() (Info, error) {
	v, release, err := s.db().Pin()
	if err != nil {
		return Info{}, err
	}
	defer release()
	info := Info{
		Edges: v.All().Len(), Nodes: dict.Len(v.Runs), Span: v.Span(), Clock: v.Clock(), Columns: slices.Clone(v.Columns),
		Bipartite: v.Bipartite, KeepDuplicates: v.KeepDuplicates, DirectedDuplicates: v.Directed,
		Facts: slices.Clone(v.Facts.Columns), FormatVersion: s.db().File().Version(),
	}
	for _, a := range v.Archives {
		info.Archives = append(info.Archives, describe(a))
	}
	info.Bytes, err = s.db().File().Size()
	return info, err
}
