package dict

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

// IDs fills ids, which must be as long as nodes, with the id of each node. The nodes may come in any order and repeat.
func (d *Dictionary) IDs(nodes []index.Node, ids []string) (err error) {
	for i, node := range nodes {
		if ids[i], err = d.ID(node); err != nil {
			return err
		}
	}
	return nil
}

// AppendIDs appends the id of each node to text, and where it ends in text to ends.
func (d *Dictionary) AppendIDs(text []byte, ends []int, nodes []index.Node) ([]byte, []int, error) {
	for _, node := range nodes {
		id, err := d.ID(node)
		if err != nil {
			return text, ends, err
		}
		text = append(text, id...)
		ends = append(ends, len(text))
	}
	return text, ends, nil
}

// Nodes returns the node of each id, and whether there is one.
func (d *Dictionary) Nodes(ids []string) (nodes []index.Node, found []bool, err error) {
	nodes, found = make([]index.Node, len(ids)), make([]bool, len(ids))
	for i, id := range ids {
		if nodes[i], found[i], err = d.Node(id); err != nil {
			return nil, nil, err
		}
	}
	return nodes, found, nil
}

// Each calls visit with every node and its id, in the order of the nodes, until that returns false. The id's bytes last
// only for the call.
func (d *Dictionary) Each(ctx context.Context, visit func(node index.Node, id []byte) bool) error {
	var pages []uint32
	for _, r := range d.runs {
		own, err := d.literalPages(r)
		if err != nil {
			return err
		}
		pages = append(pages, own...)
	}
	slices.Sort(pages)
	var id []byte
	for _, no := range slices.Compact(pages) {
		p, err := d.literals(d.runs, no)
		if err != nil {
			return err
		}
		for _, offset := range p.offsets() {
			node := index.Node(no*pageLen + offset)
			if !visit(node, strconv.AppendUint(id[:0], uint64(node), 10)) {
				return nil
			}
		}
	}
	for _, r := range d.runs {
		for no := range r.blocks() {
			names, err := r.names(d.from, no)
			if err != nil {
				return err
			}
			for i, name := range names {
				if name != "" && !visit(feed.FirstNamed+index.Node(r.First+no*namesPerBlock+i), []byte(name)) {
					return nil
				}
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
	return nil
}

// A Match is a node that a search has found.
type Match struct {
	Node index.Node
	ID   string
}

// Search returns the first limit nodes whose ids begin with one of some prefixes, ignoring case.
func (d *Dictionary) Search(ctx context.Context, limit int, prefixes ...string) ([]Match, error) {
	var matches []Match
	err := d.Each(ctx, func(node index.Node, id []byte) bool {
		begins := func(prefix string) bool {
			return strings.HasPrefix(strings.ToLower(string(id)), strings.ToLower(prefix))
		}
		if len(matches) < limit && slices.ContainsFunc(prefixes, begins) {
			matches = append(matches, Match{node, string(id)})
		}
		return len(matches) < limit
	})
	return matches, err
}
