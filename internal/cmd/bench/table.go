package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// heading starts a Markdown table. Rows follow as they are measured.
func heading(names string) {
	fmt.Printf("\n| %s |\n|%s\n", names, strings.Repeat("---|", strings.Count(names, "|")+1))
}

func row(cells ...any) {
	for _, cell := range cells {
		fmt.Print("| ", cell, " ")
	}
	fmt.Println("|")
}

// round keeps three significant digits.
func round(x float64) string {
	return strconv.FormatFloat(must(strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)), 'f', -1, 64)
}

type (
	seconds float64
	ratio   float64
	size    float64 // in bytes
)

func (s seconds) String() string {
	if s < 0.1 {
		return round(float64(s)*1e3) + " ms"
	}
	return round(float64(s)) + " s"
}

func (r ratio) String() string { return round(float64(r)) + "×" }
func (s size) String() string  { return round(float64(s)/1e6) + " MB" }

func median[T ~float64](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

func geometricMean(ratios []ratio) ratio {
	sum := 0.0
	for _, r := range ratios {
		sum += math.Log(float64(r))
	}
	return ratio(math.Exp(sum / float64(len(ratios))))
}
