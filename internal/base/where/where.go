// Package where reads conditions such as "rating>=5", and tests the values of columns against them.
//
// A condition is a column, an operator and a value, and spaces around each are ignored. The operators = and != compare
// text, which may be empty. The operators <, <=, > and >= compare decimal numbers exactly, and other text never
// matches them. All conditions must hold, but of several = on one column any may.
package where

import (
	"fmt"
	"slices"
	"strings"
)

// An Op is an operator.
type Op string

// The operators.
const (
	Equal    Op = "="
	NotEqual Op = "!="
	Less     Op = "<"
	AtMost   Op = "<="
	Greater  Op = ">"
	AtLeast  Op = ">="
)

// spellings lists how operators are written. A longer spelling comes before a shorter one that begins it.
var spellings = []struct {
	text string
	op   Op
}{{"==", Equal}, {"!=", NotEqual}, {"<=", AtMost}, {">=", AtLeast}, {"=", Equal}, {"<", Less}, {">", Greater}}

// A Condition compares the values of a column with one value.
type Condition struct {
	Column string
	Op     Op
	Value  string
}

// Parse reads a condition. The first operator in the text ends the column's name, so the value may hold others.
func Parse(text string) (Condition, error) {
	for at := range len(text) {
		for _, spelling := range spellings {
			if value, found := strings.CutPrefix(text[at:], spelling.text); found {
				c := Condition{Column: strings.TrimSpace(text[:at]), Op: spelling.op, Value: strings.TrimSpace(value)}
				return c, c.check(text)
			}
		}
	}
	return Condition{}, fmt.Errorf("%q has none of =, !=, <, <=, > and >=; write it in quotes, as in 'rating>=5'", text)
}

func (c Condition) check(text string) error {
	if c.Column == "" {
		return fmt.Errorf("%q names no column before its %s", text, c.Op)
	}
	if c.Op == Equal || c.Op == NotEqual {
		return nil
	}
	if _, ok := parseDecimal(c.Value); !ok {
		return fmt.Errorf("in %q, %s compares numbers, and %q is not one", text, c.Op, c.Value)
	}
	return nil
}

// A Test is all the conditions on one column. It is safe for concurrent use.
type Test struct {
	// Column is what the caller of [Compile] gave for the column's name.
	Column int

	anyOf, noneOf []string
	limits        []limit
}

// A limit is a condition that compares numbers.
type limit struct {
	op     Op
	number decimal
}

// Compile parses conditions and returns a test for each column that they name. A row matches if it passes all of the
// tests. The function find turns a name into the caller's number for that column, and its errors are returned as they are.
func Compile(conditions []string, find func(name string) (column int, err error)) ([]Test, error) {
	var tests []Test
	for _, text := range conditions {
		c, err := Parse(text)
		if err != nil {
			return nil, err
		}
		column, err := find(c.Column)
		if err != nil {
			return nil, err
		}
		at := slices.IndexFunc(tests, func(t Test) bool { return t.Column == column })
		if at < 0 {
			at = len(tests)
			tests = append(tests, Test{Column: column})
		}
		tests[at].add(c)
	}
	return tests, nil
}

func (t *Test) add(c Condition) {
	switch c.Op {
	case Equal:
		t.anyOf = append(t.anyOf, c.Value)
	case NotEqual:
		t.noneOf = append(t.noneOf, c.Value)
	default:
		number, _ := parseDecimal(c.Value)
		t.limits = append(t.limits, limit{c.Op, number})
	}
}

// Match reports whether a value of the column passes the test.
func (t *Test) Match(value string) bool {
	if len(t.anyOf) > 0 && !slices.Contains(t.anyOf, value) {
		return false
	}
	if slices.Contains(t.noneOf, value) {
		return false
	}
	if len(t.limits) == 0 {
		return true
	}
	number, ok := parseDecimal(strings.TrimSpace(value))
	if !ok {
		return false
	}
	for _, l := range t.limits {
		if !l.op.accepts(number.compare(l.number)) {
			return false
		}
	}
	return true
}

// MatchBytes is [Test.Match] for a cell that is still in a reader's buffer.
func (t *Test) MatchBytes(value []byte) bool { return t.Match(string(value)) }

// accepts reports whether the operator holds between two numbers, given the result of comparing them.
func (op Op) accepts(order int) bool {
	switch op {
	case Less:
		return order < 0
	case AtMost:
		return order <= 0
	case Greater:
		return order > 0
	default:
		return order >= 0
	}
}
