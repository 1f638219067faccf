package query

import (
	"context"

	"github.com/kdelta-db/kdelta/index"
)

// A namer passes items on with the names of their nodes. It holds some back, since looking up many nodes at once costs
// less than each alone. The last ones go out only with flush.
type namer[T any] struct {
	answer *Answer
	ctx    context.Context
	// nodes appends those of an item. emit gets their names in that order, in a slice that lasts only for the call.
	nodes func([]index.Node, T) []index.Node
	emit  func(item T, names []string) error

	items []T
	ends  []int // where each item's nodes end in held
	held  []index.Node
	names []string
}

func (n *namer[T]) add(item T) error {
	const enough = 1 << 13
	n.items = append(n.items, item)
	n.held = n.nodes(n.held, item)
	n.ends = append(n.ends, len(n.held))
	if len(n.items)+len(n.held) < enough {
		return nil
	}
	return n.flush()
}

func (n *namer[T]) flush() (err error) {
	if err := n.ctx.Err(); err != nil {
		return err
	}
	if n.names, err = n.answer.namesOf(n.held, n.names); err != nil {
		return err
	}
	start := 0
	for i, item := range n.items {
		if err := n.emit(item, n.names[start:n.ends[i]]); err != nil {
			return err
		}
		start = n.ends[i]
	}
	n.items, n.ends, n.held = n.items[:0], n.ends[:0], n.held[:0]
	return nil
}

// addAll passes on some items and all that were held back.
func (n *namer[T]) addAll(items []T) error {
	for _, item := range items {
		if err := n.add(item); err != nil {
			return err
		}
	}
	return n.flush()
}
