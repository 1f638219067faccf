package segment

import (
	"sort"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
)

// AppendBlockStarts appends the first node of each block of the incidence.
func (r *Reader) AppendBlockStarts(dst []index.Node) []index.Node {
	for _, start := range r.incidence {
		dst = append(dst, start.node)
	}
	return dst
}

// A NodeCursor goes through the different nodes of a segment, in order. It holds one block of the incidence.
type NodeCursor struct {
	segment *Reader
	next    int          // the block after the one it holds
	block   []index.Node // without repeats
	used    int          // how many of those have been given
}

// Nodes returns a cursor before the segment's first node.
func (r *Reader) Nodes() *NodeCursor { return &NodeCursor{segment: r} }

// UpTo passes the next nodes to take, in pieces that it must not keep, as far as they are not above last.
func (c *NodeCursor) UpTo(last index.Node, take func([]index.Node)) error {
	for {
		rest := c.block[c.used:]
		n := sort.Search(len(rest), func(i int) bool { return rest[i] > last })
		take(rest[:n])
		c.used += n
		if n < len(rest) || c.next == len(c.segment.incidence) {
			return nil
		}
		if err := c.load(); err != nil {
			return err
		}
	}
}

// load goes on to the next block, whose first node may be the last of this one.
func (c *NodeCursor) load() error {
	previous := int64(-1)
	if len(c.block) > 0 {
		previous = int64(c.block[len(c.block)-1])
	}
	err := c.segment.incidenceBlock(c.next, func(d *codec.Decoder, length int) {
		c.block = codec.UnpackSortedInto(d, c.block)
		d.Require(len(c.block) == length)
	})
	if err != nil {
		return err
	}
	c.block = withoutRepeats(c.block)
	c.next++
	c.used = 0
	if int64(c.block[0]) == previous {
		c.used = 1
	}
	return nil
}

// withoutRepeats is [slices.Compact] without a branch, which the processor would often guess wrongly.
func withoutRepeats(nodes []index.Node) []index.Node {
	last, previous := 0, nodes[0]
	for _, node := range nodes {
		last += int(min(node^previous, 1))
		nodes[last], previous = node, node
	}
	return nodes[:last+1]
}

// Size returns the bytes of memory that the reader takes.
func (r *Reader) Size() int { return 128 + 8*cap(r.starts) + 16*cap(r.incidence) }
