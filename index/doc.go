// Package index defines what every other package talks about: temporal edges, times, intervals and the
// window Δ.
//
// A [Time] is a whole number of ticks. A [Clock] says what a tick means, and converts between ticks and
// the text that people write. [Incidence] lists each node's edges in time order. Nothing here touches a
// file.
package index
