package edgelist

import (
	"maps"
	"math"
	"slices"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/store/edgelist/internal/times"
)

// A wild time lies many years from all the usual ones of its file. It is mostly a stand-in for a time that is not
// known, such as 0 or the year 1, or a slip of the keyboard.

const (
	secondsInYear = 365.25 * 24 * 3600
	farthestYear  = 10_000 // from 1970; times beyond count as that
	leastWildGap  = 10     // in years
)

// yearCounts counts the times of a file by their years from 1970.
type yearCounts struct {
	started bool
	unit    index.Unit // Step if the times have no calendar, and are not counted
	counts  []int      // from the year -farthestYear on
	first   map[int]sighting
}

// A yearRange includes both of its ends.
type yearRange struct{ from, to int }

// inBand reports whether the years are those of numbers that are taken for Unix times.
func (r yearRange) inBand() bool {
	return times.BandOf(int64(r.from)*secondsInYear) == index.Second && times.BandOf(int64(r.to+1)*secondsInYear) == index.Second
}

// take counts the times of a part. If no unit is known, the first part's median suggests one.
func (y *yearCounts) take(p *part, unit index.Unit, asDates bool) {
	if !y.started {
		y.start(p, unit)
	}
	if y.unit == index.Step {
		return
	}
	yearsPerTick := 1 / (secondsInYear * math.Pow10(times.UnitDigits(y.unit)+p.batch.Decimals))
	yearOf := func(t index.Time) int {
		return int(min(max(float64(t)*yearsPerTick+farthestYear, 0), 2*farthestYear)) - farthestYear
	}
	count := func(row, rows int) {
		t := p.batch.Edges[row].T
		year := yearOf(t)
		if y.counts[year+farthestYear] == 0 {
			y.first[year] = sighting{p.lines[row], index.Clock{Unit: y.unit, Decimals: p.batch.Decimals, Dates: asDates}.FormatTime(t)}
		}
		y.counts[year+farthestYear] += rows
	}
	if yearOf(p.span.To)-yearOf(p.span.From) <= 1 {
		count(0, len(p.lines)) // it speaks for all
		return
	}
	for row := range p.lines {
		count(row, 1)
	}
}

func (y *yearCounts) start(p *part, unit index.Unit) {
	if unit == index.Step {
		var all []index.Time
		for _, e := range p.batch.Edges {
			all = append(all, e.T)
		}
		slices.Sort(all)
		unit = times.BandOf(int64(all[len(all)/2]) / times.PowersOfTen[p.batch.Decimals])
	}
	*y = yearCounts{started: true, unit: unit, counts: make([]int, 2*farthestYear+1), first: map[int]sighting{}}
}

// split returns the usual years, the number of wild times, and the first of those. The usual years are those around
// the median, up to a gap on each side that is long beside their own span. If they leave out more than a third of
// the times, none is wild.
func (y *yearCounts) split() (usual yearRange, wild int, first sighting) {
	years := slices.Sorted(maps.Keys(y.first))
	if len(years) == 0 {
		return usual, 0, first
	}
	countIn := func(year int) int { return y.counts[year+farthestYear] }
	total := 0
	for _, year := range years {
		total += countIn(year)
	}
	median := 0
	for below := countIn(years[0]); 2*below < total; below += countIn(years[median]) {
		median++
	}
	low, high := median, median
	for grew := true; grew; {
		reach := max(leastWildGap, (years[high]-years[low])/2)
		switch {
		case low > 0 && years[low]-years[low-1] <= reach:
			low--
		case high+1 < len(years) && years[high+1]-years[high] <= reach:
			high++
		default:
			grew = false
		}
	}
	for _, year := range slices.Concat(years[:low], years[high+1:]) {
		wild += countIn(year)
		if first.line == 0 || y.first[year].line < first.line {
			first = y.first[year]
		}
	}
	if 3*wild > total {
		wild = 0
	}
	return yearRange{years[low], years[high]}, wild, first
}
