package feed

import (
	"strconv"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/storage/record"
)

// FirstNamed divides node numbers in two. An id that is a plain decimal number below it, without sign or
// leading zero, is a literal: it is its own node number and needs no dictionary entry. Every other id is a
// name, and gets a number from FirstNamed up.
const FirstNamed index.Node = 1 << 28

// Literal returns the node number of an id that is its own number.
func Literal[T string | []byte](id T) (index.Node, bool) {
	if len(id) == 0 || len(id) > 9 || (id[0] == '0' && len(id) > 1) {
		return 0, false
	}
	var n index.Node
	for i := range len(id) {
		digit := id[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + index.Node(digit)
	}
	return n, n < FirstNamed
}

// A Batch holds some rows, best a few tens of thousands. Self-loops and repeats belong in it too: the store
// drops and counts them.
type Batch struct {
	// Edges has one entry for each row, with ends made by [Batch.Node] or [Batch.Number].
	Edges []index.Edge
	// Decimals is that of the batch's times. It may differ from batch to batch; the store takes the most.
	Decimals int
	// Columns names the kept columns, and Kept[c][i] is the value of column c in row i.
	Columns []string
	Kept    [][]string

	names []byte
	ends  []int    // where each name ends in names
	sums  []uint32 // the checksum of each name, computed here because batches are filled in parallel
}

// Node returns the number that stands for id within this batch. It copies id.
func (b *Batch) Node(id []byte) index.Node {
	if n, ok := Literal(id); ok {
		return n
	}
	b.names = append(b.names, id...)
	b.sums = append(b.sums, record.Checksum(b.names[len(b.names)-len(id):]))
	b.ends = append(b.ends, len(b.names))
	return FirstNamed + index.Node(len(b.ends)-1)
}

// Number is [Batch.Node] for the id that is n in decimal, without leading zeros.
func (b *Batch) Number(n uint64) index.Node {
	if n < uint64(FirstNamed) {
		return index.Node(n)
	}
	return b.longNumber(n)
}

func (b *Batch) longNumber(n uint64) index.Node {
	var digits [20]byte
	return b.Node(strconv.AppendUint(digits[:0], n, 10))
}

// Name returns the id of a node from FirstNamed up. The bytes last until the batch is reset.
func (b *Batch) Name(n index.Node) []byte {
	i, start := n-FirstNamed, 0
	if i > 0 {
		start = b.ends[i-1]
	}
	return b.names[start:b.ends[i]]
}

// Checksum returns the checksum of the id that [Batch.Name] gives for n.
func (b *Batch) Checksum(n index.Node) uint32 { return b.sums[n-FirstNamed] }

// Reset empties the batch, and keeps its columns and its memory.
func (b *Batch) Reset() {
	b.Edges, b.names, b.ends, b.sums = b.Edges[:0], b.names[:0], b.ends[:0], b.sums[:0]
	for c := range b.Kept {
		b.Kept[c] = b.Kept[c][:0]
	}
}
