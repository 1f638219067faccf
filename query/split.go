package query

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/kdelta-db/kdelta/internal/base/slab"
)

// A Split divides counts by the values of a column of the edges. That is a kept column, or "node.NAME" for a fact about
// nodes: an edge has the value that its two ends share, or else [Mixed].
//
// Wherever a split is asked for, the answer has an entry for each of Values and then one for all other values together.
// The zero Split asks for nothing.
type Split struct {
	Column string
	Values []string
}

// Split returns a split by the top most frequent values of a column among the selected edges, most frequent first,
// and how many values it leaves out. It ignores [Selection.Nodes], since components reach beyond those.
func (a *Answer) Split(ctx context.Context, column string, top int) (split Split, others int, err error) {
	d, err := a.newDivider(Split{Column: column})
	if err != nil || d == nil {
		return split, 0, err
	}
	s, err := a.everywhere(ctx)
	if err != nil {
		return split, 0, err
	}
	var counts []int
	err = s(func(b *batch) error {
		values, err := d.read(b)
		counts = append(counts, make([]int, len(d.texts)-len(counts))...)
		for _, value := range values {
			counts[value]++
		}
		return err
	})
	if err != nil {
		return split, 0, err
	}
	values := slices.SortedFunc(maps.Keys(d.ids), func(a, b string) int {
		return cmp.Or(counts[d.ids[b]]-counts[d.ids[a]], strings.Compare(a, b))
	})
	top = min(max(top, 0), len(values))
	return Split{column, slices.Clone(values[:top])}, len(values) - top, nil
}

// A value stands for one text in a kept column. Those of a split come first, in its order.
type value int32

// mixed is the value of some edges that have more than one.
const mixed value = -1

func (v value) with(other value) value {
	if v != other {
		return mixed
	}
	return v
}

// A divider reads the values of a split's column.
type divider struct {
	answer *Answer
	column int
	listed int // values of the split
	ids    map[string]value
	texts  []string
	bytes  int64

	textBuf  []string
	valueBuf []value
}

// newDivider returns nil for the zero Split.
func (a *Answer) newDivider(s Split) (*divider, error) {
	if s.Column == "" {
		return nil, nil
	}
	column, err := a.column(s.Column)
	if err != nil {
		return nil, err
	}
	d := &divider{answer: a, column: column, listed: len(s.Values), ids: map[string]value{}, texts: slices.Clone(s.Values)}
	for i, text := range slices.Backward(s.Values) {
		d.ids[text] = value(i)
	}
	return d, nil
}

// entries returns the length of a list that is divided.
func (d *divider) entries() int {
	if d == nil {
		return 0
	}
	return d.listed + 1
}

// entry returns where a value counts.
func (d *divider) entry(v value) int { return min(int(v), d.listed) }

// read returns the values of a batch's edges, which last until the next call. A nil divider has none.
func (d *divider) read(b *batch) (_ []value, err error) {
	const bytesPerValue = 96
	if d == nil {
		return nil, nil
	}
	if d.textBuf, err = d.answer.kept(b, d.column, d.textBuf); err != nil {
		return nil, err
	}
	d.valueBuf = slab.Resize(d.valueBuf, len(d.textBuf))
	for i, text := range d.textBuf {
		v, known := d.ids[text]
		if !known {
			text = strings.Clone(text) // lets go of its block
			v = value(len(d.texts))
			d.texts = append(d.texts, text)
			d.ids[text] = v
			d.bytes += int64(len(text))
		}
		d.valueBuf[i] = v
	}
	return d.valueBuf, d.answer.fit("values of a column", len(d.texts), bytesPerValue+d.bytes/int64(len(d.texts)))
}

// bytesPerItem returns the memory that [shares] take for one item.
func (d *divider) bytesPerItem() int64 { return 16 * int64(d.entries()) }

// shares divides the edges of each of many items, such as nodes. It holds a divider's entries for item after item.
type shares []int

// add counts an edge of an item.
func (s *shares) add(d *divider, item uint32, v value) {
	first := int(item) * d.entries()
	*s = extended(*s, first+d.entries())
	(*s)[first+d.entry(v)]++
}

// of returns the entries of an item. A nil divider has none.
func (s *shares) of(d *divider, item uint32) []int {
	if d == nil {
		return nil
	}
	first := int(item) * d.entries()
	return slices.Clone((*s)[first : first+d.entries()])
}
