// Package kind is the one table of the kinds of decomposition. The library, the command, the API, the figures and the
// explorer all read it, so a new kind needs a kernel in package peel, a row here, a constant in package algo,
// and a method in package onset.
package kind

import "github.com/kdelta-db/kdelta/internal/engine/peel"

// A Kind is a way to weigh an edge, with the words for it.
type Kind struct {
	// Name is what a user types. Noun names the edges whose numbers reach some k, and Weight what is counted.
	Name, Noun, Weight string
	// Least is the lowest number that an edge can have.
	Least int64
	// Static is the classical model that this kind becomes on a simple graph when time is ignored.
	Static    Static
	Algorithm peel.Algorithm
}

// Static names a classical model.
type Static uint8

// The classical models.
const (
	StaticCore Static = iota
	StaticTruss
)

// All holds the kinds, each at its value of algo.Kind. Stores record that value, so a new kind goes at the end.
var All = []Kind{
	{Name: "core", Noun: "core", Weight: "Δ-degree", Least: 1, Static: StaticCore, Algorithm: peel.Cores},
	{Name: "truss", Noun: "truss", Weight: "Δ-support", Least: 0, Static: StaticTruss, Algorithm: peel.Trusses},
	{Name: "partner", Noun: "partner core", Weight: "partner degree", Least: 1, Static: StaticCore, Algorithm: peel.Partners},
}

// Names returns the names of all kinds, in the table's order.
func Names() []string {
	names := make([]string, len(All))
	for i, k := range All {
		names[i] = k.Name
	}
	return names
}
