package output

import (
	"encoding/json"
	"errors"

	"github.com/parquet-go/parquet-go"
)

// A row group is held in memory until it is full, so it is bounded by rows and by bytes of text.
const batchRows, groupRows, groupBytes = 1 << 10, 1 << 19, 32 << 20

// orderedGroup is a schema whose columns keep their order. A plain group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func newOrderedGroup() *orderedGroup { return &orderedGroup{Group: parquet.Group{}} }

func (g *orderedGroup) Fields() []parquet.Field { return g.fields }

// add appends a column. It is optional, since a stream does not tell in advance where it has nulls.
func (g *orderedGroup) add(name string, node parquet.Node) {
	node = parquet.Optional(node)
	g.Group[name] = node
	g.fields = append(g.fields, parquet.Group{name: node}.Fields()...)
}

// parquetWriter gathers rows into batches, with one list of values for each leaf of the schema.
type parquetWriter struct {
	types   parquetTypes
	file    *parquet.GenericWriter[any]
	columns []parquetColumn
	leaves  []parquetLeaf

	rows, bytes int // in the open row group
}

// A parquetColumn is one column of the table. It has one leaf, or if it is a list one for each column of its items.
type parquetColumn struct {
	firstLeaf, leaves int
	isList            bool
}

type parquetLeaf struct {
	parquetType
	batch []parquet.Value
}

// The definition levels of Parquet, which say how much of a value is there.
const (
	levelNull      = 0
	levelValue     = 1 // of a column that is no list
	levelEmptyList = 1
	levelNullItem  = 2
	levelItem      = 3
)

// parquetMetadata tells a program what Parquet's types cannot. The file has it as JSON under the key "kdelta".
type parquetMetadata struct {
	TimeUnit     string `json:"time_unit"`
	TimeDecimals int    `json:"time_decimals"`
	Zone         string `json:"zone"`
	Single       bool   `json:"single"`
	// Times and Deltas name the columns of those kinds. A column within a list is named "list.column".
	Times  []string `json:"times"`
	Deltas []string `json:"deltas"`
	// DeltaUnit is what the columns of Δ count.
	DeltaUnit string `json:"delta_unit"`
}

func (m *parquetMetadata) note(name string, kind Kind) {
	switch kind {
	case Time:
		m.Times = append(m.Times, name)
	case Delta:
		m.Deltas = append(m.Deltas, name)
	}
}

func writeParquet(out *sink, t *Table, typed bool) error {
	p := parquetWriter{types: parquetTypes{out, t.Clock, typed}}
	schema, metadata := p.declare(t)
	described, err := json.Marshal(metadata)
	if err != nil {
		return err
	}
	p.file = parquet.NewGenericWriter[any](out.w, schema,
		parquet.Compression(&parquet.Snappy), parquet.KeyValueMetadata("kdelta", string(described)))
	if err := t.each(p.row); err != nil {
		return err
	}
	if err := p.writeBatch(); err != nil {
		return err
	}
	return p.file.Close()
}

// declare sets up the writer's columns, and returns their description.
func (p *parquetWriter) declare(t *Table) (*parquet.Schema, parquetMetadata) {
	metadata := parquetMetadata{
		TimeUnit: t.Clock.Unit.String(), TimeDecimals: t.Clock.Decimals, Zone: t.Zone.String(), Single: t.Single,
		Times: []string{}, Deltas: []string{}, DeltaUnit: p.types.deltaUnit(),
	}
	addLeaf := func(path string, kind Kind) parquet.Node {
		leaf := parquetLeaf{parquetType: p.types.of(kind)}
		p.leaves = append(p.leaves, leaf)
		metadata.note(path, kind)
		return leaf.node
	}
	schema := newOrderedGroup()
	for _, c := range t.Columns {
		name, items := p.types.out.validUTF8(c.Name), t.itemsOf(c)
		column := parquetColumn{firstLeaf: len(p.leaves), isList: c.Kind == Nested && p.types.typed}
		switch {
		case !column.isList:
			schema.add(name, addLeaf(name, c.Kind))
		case len(items) == 1:
			schema.add(name, parquet.List(parquet.Optional(addLeaf(name, items[0].Kind))))
		default:
			fields := newOrderedGroup()
			for _, item := range items {
				fields.add(item.Name, addLeaf(name+"."+item.Name, item.Kind))
			}
			schema.add(name, parquet.List(fields))
		}
		column.leaves = len(p.leaves) - column.firstLeaf
		p.columns = append(p.columns, column)
	}
	return parquet.NewSchema("kdelta", schema), metadata
}

func (p *parquetWriter) row(row []Value) error {
	for i, v := range row {
		if err := p.cell(p.columns[i], v); err != nil {
			return err
		}
	}
	p.rows++
	full := p.rows == groupRows || p.bytes >= groupBytes
	if !full && p.rows%batchRows != 0 {
		return nil
	}
	if err := p.writeBatch(); err != nil || !full {
		return err
	}
	p.rows, p.bytes = 0, 0
	return p.file.Flush()
}

func (p *parquetWriter) cell(c parquetColumn, v Value) error {
	switch {
	case v.kind == null:
		p.addNothing(c, levelNull)
		return nil
	case c.isList:
		return p.list(c, v.list)
	}
	return p.add(c.firstLeaf, v, 0, levelValue)
}

func (p *parquetWriter) list(c parquetColumn, items *Table) error {
	if len(items.Columns) != c.leaves {
		return errors.New("a list has other columns than its table declares")
	}
	repetition := 0 // Parquet's level: 0 begins a row, and 1 continues a list
	err := items.each(func(item []Value) error {
		for i, v := range item {
			level := levelItem
			if v.kind == null {
				level = levelNullItem
			}
			if err := p.add(c.firstLeaf+i, v, repetition, level); err != nil {
				return err
			}
		}
		repetition = 1
		return nil
	})
	if repetition == 0 {
		p.addNothing(c, levelEmptyList)
	}
	return err
}

// addNothing begins a row of a column that has no value there.
func (p *parquetWriter) addNothing(c parquetColumn, level int) {
	for no := c.firstLeaf; no < c.firstLeaf+c.leaves; no++ {
		p.leaves[no].batch = append(p.leaves[no].batch, parquet.NullValue().Level(0, level, no))
	}
}

func (p *parquetWriter) add(no int, v Value, repetition, level int) (err error) {
	leaf, value := &p.leaves[no], parquet.NullValue()
	if v.kind != null {
		if value, err = leaf.convert(v); err != nil {
			return err
		}
	}
	if isText(v.kind) {
		p.bytes += len(value.ByteArray())
	}
	leaf.batch = append(leaf.batch, value.Level(repetition, level, no))
	return nil
}

func (p *parquetWriter) writeBatch() error {
	for no, column := range p.file.ColumnWriters() {
		leaf := &p.leaves[no]
		if _, err := column.WriteRowValues(leaf.batch); err != nil {
			return err
		}
		leaf.batch = leaf.batch[:0]
	}
	return nil
}
