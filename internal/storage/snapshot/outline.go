package snapshot

import "github.com/kdelta-db/kdelta/internal/engine/shard"

// Outline implements [shard.Outliner].
func (v *View) Outline() []shard.Segment {
	outline := make([]shard.Segment, len(v.Segments))
	for seg, s := range v.Segments {
		outline[seg] = shard.Segment{Range: v.Range(seg), First: s.Start, Last: s.End}
	}
	return outline
}
