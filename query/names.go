package query

import (
	"cmp"
	"strings"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/option"
	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// noNames is the column of names of an answer that gives ids.
const noNames = -1

func (a *Answer) resolveNames() (err error) {
	a.names = noNames
	if a.selection.Names == "" {
		return nil
	}
	name := a.selection.Names
	if indexOfName(a.view.Facts.Columns, name) < 0 {
		name = strings.TrimPrefix(name, factPrefix)
	}
	if a.names, err = a.fact(name); err != nil {
		return option.Errorf("{names}: %w", err)
	}
	return nil
}

// ShowIDs makes the answer give ids from here on, whatever [Selection.Names] says. It returns the position in
// [Answer.Facts] of the column that it gave until now, or −1 if it gave ids. Two nodes can have the same name, so a
// caller who builds a graph needs the ids, and can get their names from [Answer.FactsOf].
func (a *Answer) ShowIDs() (names int) {
	names, a.names = a.names, noNames
	return names
}

// idsOf returns, in buf's memory, the ids of some nodes. Many nodes at once cost less than each alone.
func (a *Answer) idsOf(nodes []index.Node, buf []string) ([]string, error) {
	buf = slab.Resize(buf, len(nodes))
	return buf, a.view.Dictionary.IDs(nodes, buf)
}

// namesOf is like [Answer.idsOf], and returns what to show for each node: its value in the column that
// [Selection.Names] chooses, or its id if it has none.
func (a *Answer) namesOf(nodes []index.Node, buf []string) ([]string, error) {
	ids, err := a.idsOf(nodes, buf)
	if err != nil {
		return nil, err
	}
	return ids, a.rename(nodes, ids)
}

// rename replaces the id of each node that has a name by that name.
func (a *Answer) rename(nodes []index.Node, ids []string) error {
	if a.names == noNames {
		return nil
	}
	names, err := a.facts.values(nodes, a.names, nil)
	for i, name := range names {
		ids[i] = cmp.Or(name, ids[i])
	}
	return err
}

// endsOf returns, in buf's memory, what to show for the source and then the target of each edge.
func (a *Answer) endsOf(edges []index.Edge, buf []string) ([]string, error) {
	return a.namesOf(nodesOf(edges), buf)
}

// nodesOf returns the source and then the target of each edge.
func nodesOf(edges []index.Edge) []index.Node {
	nodes := make([]index.Node, 0, 2*len(edges))
	for _, e := range edges {
		nodes = append(nodes, e.U, e.V)
	}
	return nodes
}
