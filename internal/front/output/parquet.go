package output

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/kdelta-db/kdelta/index"
)

// A row group is held in memory until it is full, so it is bounded by rows and by bytes of text.
const batchRows, groupRows, groupBytes = 1 << 10, 1 << 19, 32 << 20

// A parquetColumn is a column's type in the file and the way to a value of that type.
type parquetColumn struct {
	node    parquet.Node
	convert func(Value) (parquet.Value, error)
}

// orderedGroup is a schema whose columns keep their order. A plain group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

// parquetWriter gathers rows into batches, one slice for each column.
type parquetWriter struct {
	file        *parquet.GenericWriter[any]
	columns     []parquetColumn
	batch       [][]parquet.Value
	rows, bytes int // in the open row group
}

func writeParquet(out *sink, t *Table) error {
	p := parquetWriter{batch: make([][]parquet.Value, len(t.Columns))}
	schema := orderedGroup{Group: parquet.Group{}}
	for _, c := range t.Columns {
		column, name := newParquetColumn(out, c.Kind, t.Clock), out.validUTF8(c.Name)
		node := parquet.Optional(column.node) // a stream does not tell in advance where it has nulls
		schema.Group[name] = node
		schema.fields = append(schema.fields, parquet.Group{name: node}.Fields()...)
		p.columns = append(p.columns, column)
	}
	p.file = parquet.NewGenericWriter[any](out.w, parquet.NewSchema("kdelta", schema), parquet.Compression(&parquet.Snappy))
	if err := t.each(p.row); err != nil {
		return err
	}
	if err := p.writeBatch(); err != nil {
		return err
	}
	return p.file.Close()
}

func (p *parquetWriter) row(row []Value) error {
	for i, v := range row {
		value := parquet.NullValue().Level(0, 0, i)
		if v.kind != null {
			converted, err := p.columns[i].convert(v)
			if err != nil {
				return err
			}
			if value = converted.Level(0, 1, i); isText(v.kind) {
				p.bytes += len(value.ByteArray())
			}
		}
		p.batch[i] = append(p.batch[i], value)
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

func (p *parquetWriter) writeBatch() error {
	for i, column := range p.file.ColumnWriters() {
		if _, err := column.WriteRowValues(p.batch[i]); err != nil {
			return err
		}
		p.batch[i] = p.batch[i][:0]
	}
	return nil
}

func newParquetColumn(out *sink, kind Kind, clock index.Clock) parquetColumn {
	switch {
	case kind == Time && clock.Dates:
		return timestampColumn(clock)
	case kind == Time && clock.Decimals > 0:
		return decimalColumn(clock.Decimals)
	case kind == Time, kind == Int:
		return parquetColumn{parquet.Int(64), func(v Value) (parquet.Value, error) {
			return parquet.Int64Value(v.integer()), nil
		}}
	case kind == Float:
		return parquetColumn{parquet.Leaf(parquet.DoubleType), func(v Value) (parquet.Value, error) {
			return parquet.DoubleValue(v.float()), nil
		}}
	case kind == Delta: // a double, since no other type holds infinity
		return parquetColumn{parquet.Leaf(parquet.DoubleType), func(v Value) (parquet.Value, error) {
			x, err := strconv.ParseFloat(clock.FormatDelta(v.delta()), 64)
			return parquet.DoubleValue(x), err
		}}
	}
	return parquetColumn{parquet.String(), func(v Value) (parquet.Value, error) {
		text, err := style(exact).cell(v, clock)
		return parquet.ByteArrayValue([]byte(out.validUTF8(text))), err
	}}
}

// timestampColumn uses the coarsest unit that holds a tick, since that one reaches furthest.
func timestampColumn(clock index.Clock) parquetColumn {
	unit, count := parquet.Nanosecond, time.Time.UnixNano
	switch tick := clock.Seconds(1); {
	case tick >= 1e-3:
		unit, count = parquet.Millisecond, time.Time.UnixMilli
	case tick >= 1e-6:
		unit, count = parquet.Microsecond, time.Time.UnixMicro
	}
	first, last := time.Unix(0, math.MinInt64), time.Unix(0, math.MaxInt64)
	return parquetColumn{parquet.Timestamp(unit), func(v Value) (parquet.Value, error) {
		date, ok := clock.Date(v.time())
		if !ok || unit == parquet.Nanosecond && (date.Before(first) || date.After(last)) {
			return parquet.Value{}, fmt.Errorf("the time %s does not fit a Parquet timestamp: use csv or jsonl", clock.FormatTime(v.time()))
		}
		return parquet.Int64Value(count(date)), nil
	}}
}

// decimalColumn holds ticks as they are. They have up to 19 digits, one more than Parquet allows an int64.
func decimalColumn(decimals int) parquetColumn {
	const digits, size = 19, 9
	return parquetColumn{parquet.Decimal(decimals, digits, parquet.FixedLenByteArrayType(size)), func(v Value) (parquet.Value, error) {
		sign := append(make([]byte, 0, size), byte(v.time()>>63))
		return parquet.FixedLenByteArrayValue(binary.BigEndian.AppendUint64(sign, v.bits)), nil
	}}
}
