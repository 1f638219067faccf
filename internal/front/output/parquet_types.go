package output

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/kdelta-db/kdelta/index"
)

// A parquetType is a type in the file, and the way to a value of that type.
type parquetType struct {
	node    parquet.Node
	convert func(Value) (parquet.Value, error)
}

// parquetTypes chooses the type for each kind of value.
type parquetTypes struct {
	out   *sink
	clock index.Clock
	typed bool // as in [Options]
}

func (t parquetTypes) of(kind Kind) parquetType {
	switch {
	case kind == Time && (t.clock.Dates || t.hasDurations()):
		return parquetType{parquet.Timestamp(t.unit().inFile), t.timestamps()}
	case kind == Time && t.clock.Decimals > 0:
		return decimalType(t.clock.Decimals)
	case kind == Time, kind == Int:
		return parquetType{parquet.Int(64), integerValue}
	case kind == Float:
		return parquetType{parquet.Leaf(parquet.DoubleType), doubleValue}
	case kind == Delta && t.hasDurations():
		return parquetType{parquet.Int(64), t.durations()}
	case kind == Delta: // a double, since no other type holds infinity
		return parquetType{parquet.Leaf(parquet.DoubleType), t.deltaValue}
	}
	return parquetType{parquet.String(), t.textValue}
}

// hasDurations reports whether times are timestamps however they were ingested, and Δ counts their unit. A timestamp
// cannot hold a tick below a nanosecond.
func (t parquetTypes) hasDurations() bool {
	return t.typed && t.clock.Unit != index.Step && t.ticksPerSecond() <= 1e9
}

func (t parquetTypes) ticksPerSecond() float64 { return math.Round(1 / t.clock.Seconds(1)) }

// deltaUnit names what the columns of Δ count.
func (t parquetTypes) deltaUnit() string {
	if t.hasDurations() {
		return t.unit().name
	}
	return t.clock.Unit.String()
}

type timestampUnit struct {
	name      string
	perSecond float64
	inFile    parquet.TimeUnit
	count     func(time.Time) int64
}

// unit returns the coarsest unit that holds a tick, since that one reaches furthest.
func (t parquetTypes) unit() timestampUnit {
	switch ticks := t.ticksPerSecond(); {
	case ticks <= 1e3:
		return timestampUnit{"ms", 1e3, parquet.Millisecond, time.Time.UnixMilli}
	case ticks <= 1e6:
		return timestampUnit{"us", 1e6, parquet.Microsecond, time.Time.UnixMicro}
	}
	return timestampUnit{"ns", 1e9, parquet.Nanosecond, time.Time.UnixNano}
}

func (t parquetTypes) timestamps() func(Value) (parquet.Value, error) {
	unit := t.unit()
	first, last := time.Unix(0, math.MinInt64), time.Unix(0, math.MaxInt64)
	return func(v Value) (parquet.Value, error) {
		date, ok := t.clock.Date(v.time())
		if !ok || unit.inFile == parquet.Nanosecond && (date.Before(first) || date.After(last)) {
			return parquet.Value{}, fmt.Errorf("the time %s does not fit a Parquet timestamp: use csv or jsonl", t.clock.FormatTime(v.time()))
		}
		return parquet.Int64Value(unit.count(date)), nil
	}
}

// durations count the unit of the timestamps. The largest count stands for an infinite Δ.
func (t parquetTypes) durations() func(Value) (parquet.Value, error) {
	perTick := uint64(t.unit().perSecond / t.ticksPerSecond())
	return func(v Value) (parquet.Value, error) {
		if v.delta() == index.Inf {
			return parquet.Int64Value(math.MaxInt64), nil
		}
		overflow, count := bits.Mul64(uint64(v.delta()), perTick)
		if overflow != 0 || count >= math.MaxInt64 {
			return parquet.Value{}, fmt.Errorf("the duration %s does not fit 64 bits: use csv or jsonl", t.clock.HumanDelta(v.delta()))
		}
		return parquet.Int64Value(int64(count)), nil
	}
}

func integerValue(v Value) (parquet.Value, error) { return parquet.Int64Value(v.integer()), nil }

func doubleValue(v Value) (parquet.Value, error) { return parquet.DoubleValue(v.float()), nil }

func (t parquetTypes) deltaValue(v Value) (parquet.Value, error) {
	x, err := strconv.ParseFloat(t.clock.FormatDelta(v.delta()), 64)
	return parquet.DoubleValue(x), err
}

func (t parquetTypes) textValue(v Value) (parquet.Value, error) {
	text, err := style(exact).cell(v, t.clock)
	return parquet.ByteArrayValue([]byte(t.out.validUTF8(text))), err
}

// decimalType holds ticks as they are. They have up to 19 digits, one more than Parquet allows an int64.
func decimalType(decimals int) parquetType {
	const digits, size = 19, 9
	return parquetType{parquet.Decimal(decimals, digits, parquet.FixedLenByteArrayType(size)), func(v Value) (parquet.Value, error) {
		sign := append(make([]byte, 0, size), byte(v.time()>>63))
		return parquet.FixedLenByteArrayValue(binary.BigEndian.AppendUint64(sign, v.bits)), nil
	}}
}
