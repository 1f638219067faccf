package query

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/intmap"
	"github.com/kdelta-db/kdelta/internal/base/slab"
	"github.com/kdelta-db/kdelta/internal/storage/facts"
	"github.com/kdelta-db/kdelta/internal/storage/snapshot"
)

// Facts names the columns of the facts about nodes, which [store.Store.Annotate] adds.
func (a *Answer) Facts() []string { return slices.Clone(a.view.Facts.Columns) }

// FactsOf returns, for each id, a value for each of [Answer.Facts]. A value that was never given is empty. Many ids at
// once cost less than each alone.
func (a *Answer) FactsOf(ids []string) ([][]string, error) {
	columns := make([]int, len(a.view.Facts.Columns))
	for i := range columns {
		columns[i] = i
	}
	rows := make([][]string, len(ids))
	if len(columns) == 0 {
		return rows, nil
	}
	values, err := a.facts.reader.Values(ids, columns)
	if err != nil {
		return nil, err
	}
	return slices.AppendSeq(rows[:0], slices.Chunk(values, len(columns))), nil
}

// A noFactError says that the facts about nodes lack a column. It matches [ErrNoColumn].
type noFactError struct {
	name  string
	known []string
}

func (e noFactError) Is(target error) bool { return target == ErrNoColumn }

func (e noFactError) Error() string {
	has := "none: annotate adds them"
	if len(e.known) > 0 {
		has = strings.Join(e.known, ", ")
	}
	return "no such fact about nodes: " + strconv.Quote(e.name) + "; this store has " + has
}

// fact returns the position of a column among the facts about nodes.
func (a *Answer) fact(name string) (int, error) {
	at := indexOfName(a.view.Facts.Columns, name)
	if at < 0 {
		return 0, noFactError{name, a.view.Facts.Columns}
	}
	return at, nil
}

// nodeFacts gives facts by the number of a node. The table knows only ids, so it remembers the values that it has
// found, up to some memory. It is safe for concurrent use.
type nodeFacts struct {
	view   *snapshot.View
	reader *facts.Reader
	memory int64

	mu    sync.Mutex
	known []intmap.Map[string] // for each column, by node
	bytes int64
}

func newNodeFacts(view *snapshot.View, memory int64) *nodeFacts {
	return &nodeFacts{view: view, reader: view.OpenFacts(memory / 2), memory: memory / 2}
}

// values returns, in buf's memory, the values of some nodes in one column.
func (f *nodeFacts) values(nodes []index.Node, column int, buf []string) ([]string, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.known == nil || f.bytes > f.memory {
		f.known, f.bytes = make([]intmap.Map[string], len(f.view.Facts.Columns)), 0
	}
	known := &f.known[column]
	var missing []index.Node
	for _, node := range nodes {
		if _, found := known.At(uint64(node)); !found {
			missing = append(missing, node)
		}
	}
	if err := f.learn(missing, column); err != nil {
		f.known = nil // it has entries without their values
		return nil, err
	}
	buf = slab.Resize(buf, len(nodes))
	for i, node := range nodes {
		value, _ := known.At(uint64(node))
		buf[i] = *value
	}
	return buf, nil
}

// learn looks the values of some nodes up, and remembers them.
func (f *nodeFacts) learn(nodes []index.Node, column int) error {
	const bytesPerNode = 96
	ids := make([]string, len(nodes))
	if err := f.view.Dictionary.IDs(nodes, ids); err != nil {
		return err
	}
	values, err := f.reader.Values(ids, []int{column})
	if err != nil {
		return err
	}
	for i, node := range nodes {
		value, _ := f.known[column].At(uint64(node))
		*value = strings.Clone(values[i]) // lets go of its block
		f.bytes += bytesPerNode + int64(len(*value))
	}
	return nil
}
