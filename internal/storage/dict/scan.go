package dict

import (
	"context"
	"errors"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/kdelta-db/kdelta/index"
)

var errEnough = errors.New("the caller has seen enough")

// Each calls visit with every node and its id, in the order of the nodes, until that returns false. The id's bytes last
// only for the call.
func (d *Dictionary) Each(ctx context.Context, visit func(node index.Node, id []byte) bool) error {
	err := d.eachLiteral(ctx, visit)
	for i := 0; i < len(d.runs) && err == nil; i++ {
		err = d.runs[i].eachName(d.from, ctx.Err, func(number int, name []byte) error {
			if len(name) > 0 && !visit(nodeOf(number), name) {
				return errEnough
			}
			return nil
		})
	}
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func (d *Dictionary) eachLiteral(ctx context.Context, visit func(node index.Node, id []byte) bool) error {
	stored, err := openLiterals(d.from, d.runs)
	if err != nil {
		return err
	}
	var id []byte
	for _, no := range stored.pages() {
		if err := ctx.Err(); err != nil {
			return err
		}
		p, err := stored.page(no)
		if err != nil {
			return err
		}
		for _, offset := range p.offsets() {
			node := index.Node(no*pageLen + offset)
			id = strconv.AppendUint(id[:0], uint64(node), 10)
			if !visit(node, id) {
				return errEnough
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

// Search returns the first limit nodes whose ids begin with one of some prefixes, ignoring case. It reads the ids in
// order until it has that many.
func (d *Dictionary) Search(ctx context.Context, limit int, prefixes ...string) ([]Match, error) {
	if limit <= 0 {
		return nil, nil
	}
	var matches []Match
	err := d.Each(ctx, func(node index.Node, id []byte) bool {
		for _, prefix := range prefixes {
			if beginsWith(id, prefix) {
				matches = append(matches, Match{node, string(id)})
				break
			}
		}
		return len(matches) < limit
	})
	return matches, err
}

// beginsWith reports whether an id has a prefix, ignoring case. A byte that is not UTF-8 matches only itself.
func beginsWith(id []byte, prefix string) bool {
	for len(prefix) > 0 {
		if len(id) == 0 {
			return false
		}
		has, hasLen := utf8.DecodeRune(id)
		wanted, wantedLen := utf8.DecodeRuneInString(prefix)
		if has != wanted && unicode.ToLower(unicode.ToUpper(has)) != unicode.ToLower(unicode.ToUpper(wanted)) {
			return false
		}
		if has == utf8.RuneError && id[0] != prefix[0] {
			return false
		}
		id, prefix = id[hasLen:], prefix[wantedLen:]
	}
	return true
}
