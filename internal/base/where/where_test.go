package where

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Condition{
		"label=bot":          {"label", Equal, "bot"},
		" my label == a b ":  {"my label", Equal, "a b"},
		"label=":             {"label", Equal, ""},
		"label!=":            {"label", NotEqual, ""},
		"wow!>=-1.5e3":       {"wow!", AtLeast, "-1.5e3"},
		"url=/?a=1&b<2":      {"url", Equal, "/?a=1&b<2"},
		"income=>50K":        {"income", Equal, ">50K"},
		"node.age < 18":      {"node.age", Less, "18"},
		"3<=.5":              {"3", AtMost, ".5"},
		"amount>10000000000": {"amount", Greater, "10000000000"},
	} {
		if got, err := Parse(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for text, cause := range map[string]string{
		"rating": "has none of", "": "has none of", "=5": "names no column", "a<": "not one", "a>ten": "not one",
		"a<>5": "not one", "a<1e": "not one", "a<NaN": "not one", "a<0x10": "not one", "a<1_000": "not one", "a<--1": "not one",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want an error with %q", text, err, cause)
		}
	}
}

func TestConditionsOnOneColumn(t *testing.T) {
	values := []string{"", "a", "b", "1", "1.0", " 2 ", "10", "-3"}
	for conditions, want := range map[string]string{
		"x=a;X=b":     `["a" "b"]`,
		"x=":          `[""]`,
		"x=1":         `["1"]`,
		"x=a;x!=a":    `[]`,
		"x>=1;x<10":   `["1" "1.0" " 2 "]`,
		"x<=1;x!=1.0": `["1" "-3"]`,
		"x=a;x=1;x>0": `["1"]`,
	} {
		tests, err := Compile(strings.Split(conditions, ";"), func(string) (int, error) { return 7, nil })
		if err != nil || len(tests) != 1 || tests[0].Column != 7 {
			t.Fatalf("%s: got %v, %v", conditions, tests, err)
		}
		var passed []string
		for _, value := range values {
			if tests[0].MatchBytes([]byte(value)) {
				passed = append(passed, value)
			}
		}
		if got := fmt.Sprintf("%q", passed); got != want {
			t.Errorf("%s: got %s, want %s", conditions, got, want)
		}
	}
}

func TestNumbersCompareAsFractionsDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(texts ...string) string { return texts[random.IntN(len(texts))] }
	number := func() string {
		return pick("", "-", "+") + pick("0", "00", "1", "010", "9007199254740992", "9007199254740993") +
			pick("", ".", ".0", ".10", ".001", ".1000000000000000000000000000001") + pick("", "", "e1", "E-2", "e+16")
	}
	for range 5000 {
		a, b := number(), number()
		x, _ := new(big.Rat).SetString(a)
		y, _ := new(big.Rat).SetString(b)
		d, okA := parseDecimal(a)
		e, okB := parseDecimal(b)
		if got := d.compare(e); !okA || !okB || got != x.Cmp(y) {
			t.Fatalf("%s against %s: got %d, want %d", a, b, got, x.Cmp(y))
		}
	}
}
