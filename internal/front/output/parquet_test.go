package output

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/parquet-go/parquet-go"

	"github.com/kdelta-db/kdelta/index"
)

func openParquet(t *testing.T, table Table) *parquet.File {
	t.Helper()
	data, _ := render(t, table, Options{Format: Parquet})
	file, err := parquet.OpenFile(strings.NewReader(data), int64(len(data)))
	check(t, err)
	return file
}

// parquetColumns writes a small table and reads each column back as its name, type and values.
func parquetColumns(t *testing.T, table Table) (columns []string) {
	t.Helper()
	file := openParquet(t, table)
	for _, field := range file.Schema().Fields() {
		columns = append(columns, fmt.Sprint(field.Name(), " ", field.Type(), ":"))
	}
	rows := make([]parquet.Row, 10)
	n, err := parquet.NewReader(file).ReadRows(rows)
	if !errors.Is(err, io.EOF) {
		check(t, err)
	}
	for _, row := range rows[:n] {
		for i, v := range row {
			if v.Kind() == parquet.FixedLenByteArray {
				columns[i] += fmt.Sprintf(" %x", v.ByteArray())
			} else {
				columns[i] += " " + v.String()
			}
		}
	}
	return columns
}

func TestParquetColumns(t *testing.T) {
	table := Table{
		Columns: []Column{{"node", Text}, {"k", Int}, {"start", Time}, {"frequency", Float}, {"delta", Delta}, {"members", Nested}},
		Rows: RowsOf(
			[]Value{String("=01"), Integer(math.MaxInt64), At(-5), Real(0.25), Span(index.Inf), List(textsOf("node", "a", "b"))},
			[]Value{String("\xff"), Integer(0), Null(), Null(), Span(573), Null()}),
	}
	want := []string{
		`node STRING: =01 \xff`, "k INT(64,true): 9223372036854775807 0", "start INT(64,true): -5 <null>",
		"frequency DOUBLE: 0.25 <null>", "delta DOUBLE: +Inf 573", "members STRING: a b <null>",
	}
	if diff := cmp.Diff(want, parquetColumns(t, table)); diff != "" {
		t.Error(diff)
	}
	if file := openParquet(t, edgesOf(dates)); file.NumRows() != 0 || len(file.Schema().Fields()) != 5 {
		t.Errorf("an empty answer has %d rows and the schema %v", file.NumRows(), file.Schema())
	}
}

func TestParquetTimes(t *testing.T) {
	withDates := func(decimals int) index.Clock {
		return index.Clock{Unit: index.Second, Decimals: decimals, Dates: true}
	}
	for clock, want := range map[index.Clock]string{
		withDates(0):  "TIMESTAMP(isAdjustedToUTC=true,unit=MILLIS): -2000 258000",
		withDates(3):  "TIMESTAMP(isAdjustedToUTC=true,unit=MILLIS): -2 258",
		withDates(6):  "TIMESTAMP(isAdjustedToUTC=true,unit=MICROS): -2 258",
		withDates(7):  "TIMESTAMP(isAdjustedToUTC=true,unit=NANOS): -200 25800",
		{Decimals: 2}: "DECIMAL(19,2): fffffffffffffffffe 000000000000000102",
	} {
		if got := parquetColumns(t, edgesOf(clock, edge("a", "b", -2, 1, ""), edge("a", "b", 258, 1, "")))[2]; got != "time "+want {
			t.Errorf("%+v: got %s", clock, got)
		}
	}
	err := Write(io.Discard, edgesOf(withDates(7), edge("a", "b", -2e17, 1, "")), Options{Format: Parquet})
	if err == nil || !strings.Contains(err.Error(), "1336-") {
		t.Errorf("a date beyond the range of nanoseconds gave %v", err)
	}
}

func TestParquetRowGroups(t *testing.T) {
	groups := openParquet(t, manyEdges(groupRows+5, nil)).RowGroups()
	if len(groups) != 2 || groups[0].NumRows() != groupRows || groups[1].NumRows() != 5 {
		t.Fatalf("got %d row groups", len(groups))
	}
	rows := make([]parquet.Row, 1)
	if n, _ := groups[1].Rows().ReadRows(rows); n != 1 || rows[0][2].Int64() != 1e9+groupRows {
		t.Errorf("the second group starts with %v", rows[0])
	}
}
