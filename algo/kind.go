package algo

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kdelta-db/kdelta/internal/engine/kind"
)

// A Kind is a way to weigh an edge, and so a decomposition.
type Kind uint8

const (
	// Core weighs an edge by its Δ-degree: count the Δ-incident edges at each of its ends, itself included, and
	// take the smaller count. Core numbers start at 1.
	Core Kind = iota
	// Truss weighs an edge by its Δ-support: the number of pairs of edges that close a triangle with it, with all
	// three times pairwise within Δ. Truss numbers start at 0, so they are 2 below the classical ones.
	Truss
	// Partner weighs an edge by its partner degree: at each of its ends, count the different nodes that the Δ-incident
	// edges there lead to, itself included, and take the smaller count. Partner numbers start at 1, and a pair or a
	// star never exceeds 1. This kind is not the paper's.
	Partner
)

// Kinds returns every kind.
func Kinds() []Kind {
	all := make([]Kind, len(kind.All))
	for i := range all {
		all[i] = Kind(i)
	}
	return all
}

// Valid reports whether k is one of [Kinds]. Only [Kind.String] accepts any other.
func (k Kind) Valid() bool { return int(k) < len(kind.All) }

func (k Kind) row() kind.Kind { return kind.All[k] }

// String returns the name that [ParseKind] reads, such as "core".
func (k Kind) String() string {
	if !k.Valid() {
		return fmt.Sprintf("Kind(%d)", k)
	}
	return k.row().Name
}

// Noun returns the word for the edges whose numbers reach some k, as in "the innermost truss".
func (k Kind) Noun() string { return k.row().Noun }

// WeightName returns the word for what this kind counts at an edge, such as "Δ-degree".
func (k Kind) WeightName() string { return k.row().Weight }

// Least returns the lowest number that an edge can have.
func (k Kind) Least() int64 { return k.row().Least }

// Static returns [Core] or [Truss]: the classical model that this kind becomes on a simple graph when time is ignored.
func (k Kind) Static() Kind {
	if k.row().Static == kind.StaticTruss {
		return Truss
	}
	return Core
}

// ParseKind is the inverse of [Kind.String].
func ParseKind(text string) (Kind, error) {
	names := kind.Names()
	at := slices.Index(names, text)
	if at < 0 {
		last := len(names) - 1
		return Core, fmt.Errorf("%q is not a kind: use %s or %s", text, strings.Join(names[:last], ", "), names[last])
	}
	return Kind(at), nil
}
