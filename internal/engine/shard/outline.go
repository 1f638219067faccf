package shard

import (
	"cmp"
	"sort"

	"github.com/kdelta-db/kdelta/index"
)

// An Outliner is a [Series] that lies in segments, whose bounds it knows without reading an edge.
type Outliner interface {
	// Outline returns all segments in order. None is empty.
	Outline() []Segment
}

// A Segment is a range of edges, with the times of its first and its last.
type Segment struct {
	Range
	First, Last index.Time
}

// An outline answers roughly, and at once, what a series would have to read blocks for.
type outline []Segment

// outline returns the outline of the job's series. It is nil if there is none, or if it is too coarse for a range.
func (j *Job) outline(r Range) outline {
	const leastShards = 8
	series, has := j.Series.(Outliner)
	if !has || r.Len() < leastShards*cmp.Or(j.Budget.Grain, shardEdges) {
		return nil
	}
	return series.Outline()
}

// at returns the segment that holds a position.
func (o outline) at(i int) Segment {
	return o[sort.Search(len(o), func(s int) bool { return o[s].Hi > i })]
}

// firstReaching returns the first segment that ends at t or later, or else the last one.
func (o outline) firstReaching(t index.Time) Segment {
	return o[sort.Search(len(o)-1, func(s int) bool { return o[s].Last >= t })]
}

// lastBeginningBy returns the last segment that begins at t or earlier, or else the first one.
func (o outline) lastBeginningBy(t index.Time) Segment {
	return o[sort.Search(len(o)-1, func(s int) bool { return o[s+1].First > t })]
}

// around returns a range that holds at least the edges within reach of r, and of the edge before r.
func (o outline) around(r Range, reach index.Delta) Range {
	from, to := o.at(max(0, r.Lo-1)).First.Minus(reach), o.at(r.Hi-1).Last.Plus(reach)
	return Range{o.firstReaching(from).Lo, o.lastBeginningBy(to).Hi}
}

// ahead estimates how many edges from a position on lie within reach of it. It takes each segment's edges to be evenly
// spaced.
func (o outline) ahead(lo int, reach index.Delta) int {
	start := o.at(lo)
	passed := float64(start.Last.Since(start.First)) * float64(lo-start.Lo) / float64(start.Len())
	to := start.First.Plus(index.Delta(passed)).Plus(reach)
	end := o.lastBeginningBy(to)
	share := (float64(to.Since(end.First)) + 1) / (float64(end.Last.Since(end.First)) + 1)
	return max(0, end.Lo+int(min(share, 1)*float64(end.Len()))-lo)
}
