package store

import (
	"context"
	"errors"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
	"github.com/kdelta-db/kdelta/internal/storage/segment"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
)

// savedEdges is a [Source] of the edges that can still be read from a damaged store. It notes those that cannot.
type savedEdges struct {
	old    *snapshot.Salvage
	losses []Loss

	batch feed.Batch
	// notBefore is a time that no edge from here on precedes.
	notBefore index.Time
	// lastLost is the position after the last edge that was lost.
	lastLost int
}

func (s *savedEdges) Feed(ctx context.Context, to feed.Target) (feed.Summary, error) {
	old := s.old
	summary := feed.Summary{Unit: old.Unit, Dates: old.Dates, Bipartite: old.Bipartite}
	s.batch = feed.Batch{Decimals: old.Decimals, Columns: old.Columns, Kept: make([][]string, len(old.Columns))}
	for seg := range old.Segments {
		to.Progress(int64(seg), int64(len(old.Segments)))
		if err := s.feedSegment(ctx, seg, to); err != nil {
			return summary, err
		}
	}
	return summary, nil
}

func (s *savedEdges) feedSegment(ctx context.Context, seg int, to feed.Target) error {
	stored, start := s.old.Segments[seg], s.old.Range(seg).Lo
	s.notBefore = stored.Start
	r, err := s.old.Blocks(seg)
	if err != nil {
		return s.lose(start, Loss{Part: PartEdges, Edges: stored.Len, Span: index.Interval{From: stored.Start, To: stored.End}, Err: err})
	}
	for no := range r.Blocks() {
		if err := ctx.Err(); err != nil {
			return err
		}
		notAfter := stored.End
		if no+1 < r.Blocks() {
			notAfter = r.BlockStart(no + 1)
		}
		s.batch.Reset()
		if err := s.readBlock(r, no, start, notAfter); err != nil {
			return err
		}
		if err := to.Add(&s.batch); err != nil {
			return err
		}
	}
	return nil
}

// readBlock fills the batch with what is left of a block. Start is the position of its segment.
func (s *savedEdges) readBlock(r *segment.Reader, no, start int, notAfter index.Time) error {
	lo, hi := r.Block(no)
	edges := make([]index.Edge, hi-lo)
	if err := r.Edges(no, edges); err != nil {
		return s.lose(start+lo, Loss{Part: PartEdges, Edges: len(edges), Span: index.Interval{From: s.notBefore, To: notAfter}, Err: err})
	}
	span := index.Interval{From: edges[0].T, To: edges[len(edges)-1].T}
	s.notBefore = span.To

	kept := make([][]string, len(s.old.Columns))
	for c := range kept {
		kept[c] = make([]string, len(edges))
		if err := r.Kept(c, no, kept[c]); err != nil {
			return s.lose(start+lo, Loss{Part: PartEdges, Edges: len(edges), Span: span, Err: err})
		}
	}

	ids, errs := s.idsOf(edges)
	for i, e := range edges {
		if err := errs[i]; err != nil {
			loss := Loss{Part: PartDictionary, Edges: 1, Span: index.Interval{From: e.T, To: e.T}, Err: err}
			if err := s.lose(start+lo+i, loss); err != nil {
				return err
			}
			continue
		}
		u, v := s.batch.Node([]byte(ids[2*i])), s.batch.Node([]byte(ids[2*i+1]))
		s.batch.Edges = append(s.batch.Edges, index.Edge{U: u, V: v, T: e.T})
		for c := range kept {
			s.batch.Kept[c] = append(s.batch.Kept[c], kept[c][i])
		}
	}
	return nil
}

// idsOf returns the two ids of each edge, and the errors of the edges that lack one.
func (s *savedEdges) idsOf(edges []index.Edge) (ids []string, errs map[int]error) {
	nodes := make([]index.Node, 0, 2*len(edges))
	for _, e := range edges {
		nodes = append(nodes, e.U, e.V)
	}
	ids = make([]string, len(nodes))
	if s.old.Dictionary.IDs(nodes, ids) == nil {
		return ids, nil
	}
	errs = map[int]error{}
	for i, node := range nodes {
		var err error
		if ids[i], err = s.old.Dictionary.ID(node); err != nil {
			errs[i/2] = err
		}
	}
	return ids, errs
}

// lose notes the loss of the edges from a position on. If its error is not damage, it returns that instead.
//
// Neighbouring edges make one loss. So do all edges without an id, which are scattered over the history.
func (s *savedEdges) lose(position int, loss Loss) error {
	if !errors.Is(loss.Err, ErrDamaged) {
		return loss.Err
	}
	adjoins := position == s.lastLost
	s.lastLost = position + loss.Edges
	for i := len(s.losses) - 1; i >= 0; i-- {
		earlier := &s.losses[i]
		if earlier.Part == loss.Part && (adjoins || loss.Part == PartDictionary) {
			earlier.Edges += loss.Edges
			earlier.Span.To = max(earlier.Span.To, loss.Span.To)
			return nil
		}
		adjoins = false
	}
	s.losses = append(s.losses, loss)
	return nil
}
