package figure

import (
	"math"
	"slices"
)

// The wanted length of an arrow between nodes of one colour, and of two. The difference sets the colours apart.
const shortArrow, longArrow = 2, 3

// A place is a point in the plane, in the unit of the wanted lengths.
type place struct{ x, y float64 }

// layOut places the nodes of a connected network so that their distances resemble those along its arrows, with the widest
// direction across. It is stress majorization (Gansner, Koren and North), one node at a time and from a fixed start.
// Time and memory are quadratic in the nodes.
func (d *drawing) layOut() []place {
	const effort, fewestRounds, mostRounds = 20_000_000, 20, 300
	wanted := d.distances()
	places := firstPlaces(wanted)
	rounds := min(max(effort/(len(places)*len(places)), fewestRounds), mostRounds)
	for range rounds {
		for i := range places {
			places[i] = bestPlace(i, places, wanted[i])
		}
	}
	turnAcross(places)
	return places
}

// distances returns the length of the shortest path between each two nodes.
func (d *drawing) distances() [][]uint16 {
	neighbours := make([][]int, len(d.nodes))
	for _, a := range d.arrows {
		neighbours[a.from] = append(neighbours[a.from], a.to)
		neighbours[a.to] = append(neighbours[a.to], a.from)
	}
	all := make([][]uint16, len(d.nodes))
	for source := range all {
		found := slices.Repeat([]uint16{math.MaxUint16}, len(d.nodes))
		found[source] = 0
		for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
			i := queue[0]
			for _, j := range neighbours[i] {
				distance := found[i] + longArrow
				if d.nodes[i].class == d.nodes[j].class {
					distance = found[i] + shortArrow
				}
				if distance < found[j] {
					found[j] = distance
					queue = append(queue, j)
				}
			}
		}
		all[source] = found
	}
	return all
}

// firstPlaces returns a rough layout, by the distances from four nodes that lie far apart. A small spiral parts the nodes
// that tie.
func firstPlaces(wanted [][]uint16) []place {
	nearest := slices.Clone(wanted[0]) // each node's distance from the nearest one that was picked
	var from [4][]uint16
	for corner := range from {
		from[corner] = wanted[slices.Index(nearest, slices.Max(nearest))]
		for i, distance := range from[corner] {
			nearest[i] = min(nearest[i], distance)
		}
	}
	goldenAngle := math.Pi * (3 - math.Sqrt(5))
	places := make([]place, len(wanted))
	for i := range places {
		radius := shortArrow * math.Sqrt((float64(i)+0.5)/float64(len(places)))
		sin, cos := math.Sincos(float64(i) * goldenAngle)
		places[i].x = (float64(from[0][i])-float64(from[1][i]))/2 + radius*cos
		places[i].y = (float64(from[2][i])-float64(from[3][i]))/2 + radius*sin
	}
	return places
}

// bestPlace returns the mean of the places where the other nodes would have one. Near ones count for more.
func bestPlace(i int, places []place, wanted []uint16) place {
	var sum place
	var weights float64
	for j, other := range places {
		if j == i {
			continue
		}
		dx, dy := places[i].x-other.x, places[i].y-other.y
		distance := float64(wanted[j])
		weight := 1 / (distance * distance)
		stretch := distance / max(math.Sqrt(dx*dx+dy*dy), 1e-9)
		sum.x += weight * (other.x + stretch*dx)
		sum.y += weight * (other.y + stretch*dy)
		weights += weight
	}
	return place{sum.x / weights, sum.y / weights}
}

// turnAcross turns the places so that they spread most along x.
func turnAcross(places []place) {
	var mean place
	for _, p := range places {
		mean.x += p.x / float64(len(places))
		mean.y += p.y / float64(len(places))
	}
	var xx, xy, yy float64
	for _, p := range places {
		dx, dy := p.x-mean.x, p.y-mean.y
		xx, xy, yy = xx+dx*dx, xy+dx*dy, yy+dy*dy
	}
	sin, cos := math.Sincos(math.Atan2(2*xy, xx-yy) / 2)
	for i, p := range places {
		places[i] = place{p.x*cos + p.y*sin, p.y*cos - p.x*sin}
	}
}
