// Package synth makes seeded synthetic temporal networks.
//
// [Generate] makes networks of any size for benchmarks. [Demo] makes a small labelled one with planted
// bursts of coordinated activity. Nothing here is real data, and the same seed gives the same network.
package synth

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/kdelta-db/kdelta/index"
)

// A shape describes a network as a stream of bursts: a host, a cast drawn by popularity, and events among
// them. Published figures rest on these numbers and on the order of the random draws, so neither may change.
type shape struct {
	edgesPerNode float64
	edgesPerDay  float64
	skew         float64 // popularity of the cast
	hostSkew     float64 // popularity of the host
	tail         float64 // Pareto exponent of a burst's size
	maxBurst     float64
	castShare    float64 // cast size over burst size
	hostShare    float64 // share of a burst's events that touch its host
	seconds      float64 // median delay of an event after its burst starts
	tick         int64   // clock resolution
}

func shapes() map[string]shape {
	return map[string]shape{
		"forum":   {18, 16000, 3, 3, 1.4, 60, 0.5, 0.7, 500, 1},
		"retweet": {6, 12000, 3.5, 14, 0.75, 20000, 1, 0.95, 3000, 1},
		"ledger":  {1, 45000, 4, 9, 1.05, 8000, 0.4, 0.6, 3000, 600},
	}
}

// Shapes returns the names that [Generate] takes, in alphabetical order.
func Shapes() []string { return slices.Sorted(maps.Keys(shapes())) }

// Generate returns a network with the given number of edges, in time order, with no self-loop and no
// repeated edge. Times are Unix seconds.
//
// The shapes "forum", "retweet" and "ledger" imitate the Δ-degree profiles that the paper reports for
// StackOverflow, Twitter and Bitcoin. They are stand-ins: a result on them is no result on those data sets.
func Generate(shape string, edges int, seed uint64) ([]index.Edge, error) {
	s, known := shapes()[shape]
	if !known {
		return nil, fmt.Errorf("%q is not a shape: use one of %s", shape, strings.Join(Shapes(), ", "))
	}
	if edges < 0 || int64(edges) > math.MaxUint32 {
		return nil, fmt.Errorf("cannot generate %d edges", edges)
	}
	return s.generate(edges, rand.New(rand.NewPCG(seed, 0))), nil
}

func (s shape) generate(m int, r *rand.Rand) []index.Edge {
	nodes := max(100, float64(m)/s.edgesPerNode)
	span := float64(m) / s.edgesPerDay * 86400
	pick := func(skew float64) index.Node { // the multiplier keeps popularity out of the id order
		return index.Node(uint64(nodes*math.Pow(r.Float64(), skew)) * 2654435761 % uint64(nodes))
	}
	edges := make([]index.Edge, 0, m+int(s.maxBurst))
	for len(edges) < m {
		for len(edges) < m {
			size := int(min(s.maxBurst, math.Pow(1-r.Float64(), -1/s.tail)))
			start, host := 1.2e9+r.Float64()*span, pick(s.hostSkew)
			cast := make([]index.Node, 1+int(float64(size)*s.castShare))
			for i := range cast {
				cast[i] = pick(s.skew)
			}
			for range size {
				u, v := cast[r.IntN(len(cast))], host
				if r.Float64() > s.hostShare {
					v = cast[r.IntN(len(cast))]
				}
				t := int64(start+s.seconds*math.Exp(1.3*r.NormFloat64())) / s.tick * s.tick
				if u != v {
					edges = append(edges, index.Edge{U: u, V: v, T: index.Time(t)})
				}
			}
		}
		slices.SortFunc(edges, compareEdges)
		edges = slices.CompactFunc(edges, func(a, b index.Edge) bool { return compareEdges(a, b) == 0 })
	}
	return edges[:m]
}

// compareEdges orders edges by time and then by their ends, whatever their direction.
func compareEdges(a, b index.Edge) int {
	if a.T != b.T {
		return cmp.Compare(a.T, b.T)
	}
	return cmp.Or(cmp.Compare(min(a.U, a.V), min(b.U, b.V)), cmp.Compare(max(a.U, a.V), max(b.U, b.V)))
}

// WriteText writes edges as "u v t" lines.
func WriteText(w io.Writer, edges []index.Edge) error {
	out := bufio.NewWriterSize(w, 64<<10)
	for _, e := range edges {
		line := append(strconv.AppendUint(out.AvailableBuffer(), uint64(e.U), 10), ' ')
		line = append(strconv.AppendUint(line, uint64(e.V), 10), ' ')
		line = append(strconv.AppendInt(line, int64(e.T), 10), '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}
