package algo

import "fmt"

// A Kind is one of the two decompositions.
type Kind uint8

const (
	// Core weighs an edge by its Δ-degree: count the Δ-incident edges at each of its ends, itself included, and
	// take the smaller count. Core numbers start at 1.
	Core Kind = iota
	// Truss weighs an edge by its Δ-support: the number of pairs of edges that close a triangle with it, with all
	// three times pairwise within Δ. Truss numbers start at 0, so they are 2 below the classical ones.
	Truss
)

// String returns "core" or "truss".
func (k Kind) String() string {
	switch k {
	case Core:
		return "core"
	case Truss:
		return "truss"
	}
	return fmt.Sprintf("Kind(%d)", k)
}

// ParseKind is the inverse of [Kind.String].
func ParseKind(text string) (Kind, error) {
	for _, k := range []Kind{Core, Truss} {
		if text == k.String() {
			return k, nil
		}
	}
	return Core, fmt.Errorf("%q is not a kind: use core or truss", text)
}
