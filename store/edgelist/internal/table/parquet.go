package edgelist

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	schema "github.com/parquet-go/parquet-go/format"
)

// A parquetTable reads the columns of a Parquet file that have one value a row, and gives them as exact text.
type parquetTable struct {
	groups  []parquet.RowGroup // those not yet begun
	left    int64              // rows in the current group
	line    int
	columns []*parquetColumn
	cells   [][]byte
}

type parquetColumn struct {
	name   string
	leaf   int
	unused bool
	format func(text []byte, v parquet.Value) []byte

	reader parquet.ColumnChunkValueReader
	buffer []parquet.Value
	values []parquet.Value // the unread end of buffer
	text   []byte
}

func (f *file) openParquet(in stream) (_ table, err error) {
	defer recoverParquet(&err)
	data, err := f.randomAccess(in)
	if err != nil {
		return nil, err
	}
	opened, err := parquet.OpenFile(data, data.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(64<<10))
	if err != nil {
		return nil, damaged("Parquet", err)
	}
	t := &parquetTable{groups: opened.RowGroups()}
	t.addColumns(opened.Root())
	t.cells = make([][]byte, len(t.columns))
	f.onClose(t.closeReaders)
	return t, nil
}

// recoverParquet turns the library's panics on damaged files into errors.
func recoverParquet(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged("Parquet", fmt.Errorf("%v", cause))
	}
}

func (t *parquetTable) addColumns(parent *parquet.Column) {
	for _, c := range parent.Columns() {
		if !c.Leaf() {
			t.addColumns(c)
		} else if c.MaxRepetitionLevel() == 0 {
			t.columns = append(t.columns, &parquetColumn{
				name: strings.Join(c.Path(), "."), leaf: c.Index(), format: parquetFormatter(c.Type()), buffer: make([]parquet.Value, 256),
			})
		}
	}
}

func (t *parquetTable) names() (names []string) {
	for _, c := range t.columns {
		names = append(names, c.name)
	}
	return names
}

func (t *parquetTable) narrow(columns []int) {
	for i, c := range t.columns {
		c.unused, t.cells[i] = !slices.Contains(columns, i), nil
	}
}

func (t *parquetTable) closeReaders() {
	for _, c := range t.columns {
		if c.reader != nil {
			_ = c.reader.Close()
		}
		c.reader, c.values = nil, nil
	}
}

func (t *parquetTable) next() (_ record, err error) {
	defer recoverParquet(&err)
	for t.left <= 0 {
		if t.closeReaders(); len(t.groups) == 0 || len(t.columns) == 0 {
			return record{}, io.EOF
		}
		for _, c := range t.columns {
			c.reader = parquet.NewColumnChunkValueReader(t.groups[0].ColumnChunks()[c.leaf])
		}
		t.left, t.groups = t.groups[0].NumRows(), t.groups[1:]
	}
	for i, c := range t.columns {
		if c.unused {
			continue
		}
		if t.cells[i], err = c.next(); err != nil {
			return record{}, damaged("Parquet", err)
		}
	}
	t.left, t.line = t.left-1, t.line+1
	return record{line: t.line, cells: t.cells}, nil
}

func (c *parquetColumn) next() ([]byte, error) {
	if len(c.values) == 0 {
		n, err := c.reader.ReadValues(c.buffer)
		if n == 0 || (err != nil && !errors.Is(err, io.EOF)) {
			return nil, cmp.Or(err, io.ErrNoProgress)
		}
		c.values = c.buffer[:n]
	}
	v := c.values[0]
	if c.values = c.values[1:]; v.IsNull() {
		return nil, nil
	}
	c.text = c.format(c.text[:0], v)
	return c.text, nil
}

// parquetFormatter returns the function that appends a value of a type as text.
func parquetFormatter(t parquet.Type) func([]byte, parquet.Value) []byte {
	var logical schema.LogicalTypeValue
	if t.LogicalType() != nil {
		logical = t.LogicalType().Value
	}
	switch logical := logical.(type) {
	case *schema.TimestampType:
		layout := localLayout // a time on the wall, to which --tz applies
		if logical.IsAdjustedToUTC {
			layout = time.RFC3339Nano
		}
		instant := parquetInstant(logical.Unit)
		return func(text []byte, v parquet.Value) []byte { return instant(v).AppendFormat(text, layout) }
	case *schema.TimeType:
		instant := parquetInstant(logical.Unit)
		return func(text []byte, v parquet.Value) []byte { return instant(v).AppendFormat(text, clockLayout) }
	case *schema.DateType:
		return func(text []byte, v parquet.Value) []byte {
			return time.Unix(parquetInteger(v)*86400, 0).UTC().AppendFormat(text, time.DateOnly)
		}
	case *schema.DecimalType:
		return func(text []byte, v parquet.Value) []byte { return appendScaled(text, v, int(logical.Scale)) }
	case *schema.UUIDType:
		return func(text []byte, v parquet.Value) []byte {
			b := v.ByteArray()
			return fmt.Appendf(text, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		}
	case *schema.StringType:
		return func(text []byte, v parquet.Value) []byte { return append(text, v.ByteArray()...) }
	case *schema.IntType:
		if mask := uint64(math.MaxUint64) >> (64 - min(64, uint8(logical.BitWidth))); !logical.IsSigned {
			return func(text []byte, v parquet.Value) []byte { return strconv.AppendUint(text, v.Uint64()&mask, 10) }
		}
	}
	return appendPhysical
}

// The layouts in which typed times become text.
const localLayout, clockLayout = "2006-01-02T15:04:05.999999999", "15:04:05.999999999"

func parquetInstant(unit schema.TimeUnit) func(parquet.Value) time.Time {
	perSecond := int64(1e9)
	switch unit.Value.(type) {
	case *schema.MilliSeconds:
		perSecond = 1e3
	case *schema.MicroSeconds:
		perSecond = 1e6
	}
	return func(v parquet.Value) time.Time {
		n := parquetInteger(v)
		return time.Unix(n/perSecond, n%perSecond*(1e9/perSecond)).UTC()
	}
}

func parquetInteger(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

// appendScaled appends a decimal: an integer, or big-endian bytes in two's complement, times 10^−scale.
func appendScaled(text []byte, v parquet.Value, scale int) []byte {
	n := new(big.Int)
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		n.SetInt64(parquetInteger(v))
	} else if b := v.ByteArray(); len(b) > 0 {
		if n.SetBytes(b); b[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
	}
	if n.Sign() < 0 {
		text = append(text, '-')
	}
	start := len(text)
	text = n.Abs(n).Append(text, 10)
	const mostDecimals = 100
	if scale <= 0 || scale > mostDecimals {
		return text
	}
	for len(text)-start <= scale {
		text = slices.Insert(text, start, '0')
	}
	return slices.Insert(text, len(text)-scale, '.')
}

func appendPhysical(text []byte, v parquet.Value) []byte {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.AppendBool(text, v.Boolean())
	case parquet.Int32, parquet.Int64:
		return strconv.AppendInt(text, parquetInteger(v), 10)
	case parquet.Int96: // Spark's timestamp: nanoseconds of the day, then the Julian day
		const unixEpoch = 2440588
		b := v.Bytes()
		nanos, day := int64(binary.LittleEndian.Uint64(b)), int64(binary.LittleEndian.Uint32(b[8:]))
		return time.Unix((day-unixEpoch)*86400, nanos).UTC().AppendFormat(text, time.RFC3339Nano)
	case parquet.Float:
		return appendFloat(text, float64(v.Float()), 32)
	case parquet.Double:
		return appendFloat(text, v.Double(), 64)
	}
	if !utf8.Valid(v.ByteArray()) {
		return hex.AppendEncode(text, v.ByteArray())
	}
	return append(text, v.ByteArray()...)
}

// appendFloat appends the shortest decimal that stands for x, and nothing for NaN. A whole number too large
// to be exact gets an exponent, by which a rounded id is recognized.
func appendFloat(text []byte, x float64, bits int) []byte {
	switch {
	case math.IsNaN(x):
		return text
	case math.Abs(x) > 1<<53 || (bits == 32 && math.Abs(x) > 1<<24):
		return strconv.AppendFloat(text, x, 'E', -1, bits)
	}
	return strconv.AppendFloat(text, x, 'f', -1, bits)
}
