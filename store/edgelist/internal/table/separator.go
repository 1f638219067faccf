package edgelist

import (
	"fmt"
	"slices"
)

// delimiters are the separators other than blanks that are found without an option.
var delimiters = []string{"\t", ",", ";", "|", "::"}

func separatorName(separator string) string {
	names := map[string]string{blanks: "spaces", "\t": "tabs", ",": "commas", ";": "semicolons", "|": "bars"}
	if name, ok := names[separator]; ok {
		return name
	}
	return show(separator)
}

// A trial is how well one separator splits the first rows of a file.
type trial struct {
	separator string
	rows      int
	split     int // rows of two fields or more
	wide      int // rows of three fields or more
	timed     int // wide rows with a field that could be a time
	width     int // the commonest among wide rows
	regular   int // rows of that width
	times     int // fields of wide rows that could be times
	numeric   int // wide rows of nothing else
}

func (t trial) score() int { return t.wide + t.timed + t.regular }

func try(w *window, d dialect, times *timeFormat) trial {
	const rows = 500
	t, s, widths := trial{separator: d.separator}, newSplitter(d), map[int]int{}
	for data := w.data; len(data) > 0 && t.rows < rows; {
		row, size, _ := s.split(data, w.final)
		if size == 0 {
			break
		}
		if data = data[size:]; row.remark || (row.cells == nil && row.err == nil) {
			continue
		}
		t.rows++
		width := len(row.cells)
		if width >= 2 {
			t.split++
		}
		if width < 3 {
			continue
		}
		n := count(row.cells, times.isTime)
		t.wide, t.timed, t.times, t.numeric = t.wide+1, t.timed+min(n, 1), t.times+n, t.numeric+n/width
		if widths[width]++; widths[width] > t.regular {
			t.width, t.regular = width, widths[width]
		}
	}
	return t
}

// findSeparator returns the separator that splits the first rows best. Ids and dates often hold spaces, so
// blanks win only where no delimiter comes close.
func findSeparator(w *window, d dialect, times *timeFormat) (string, error) {
	d.separator = blanks
	spaced := try(w, d, times)
	for spaced.rows < 2 && !w.final && len(w.data) < maxLine {
		if err := w.fill(); err != nil {
			return "", err
		}
		spaced = try(w, d, times)
	}
	var trials []trial
	for _, d.separator = range delimiters {
		trials = append(trials, try(w, d, times))
	}
	compare := func(a, b trial) int {
		return slices.Compare([]int{b.score(), b.times, b.split}, []int{a.score(), a.times, a.split})
	}
	slices.SortStableFunc(trials, compare)
	best, second := trials[0], trials[1]
	tabs := best.separator == "\t"
	switch {
	case best.split == 0, spaced.timed > 2*best.wide && (best.split < best.rows || tabs || spaced.times > spaced.timed):
		return blanks, nil
	case tabs && spaced.numeric >= best.wide && spaced.width > best.width: // numbers, with tabs and spaces mixed
		return blanks, nil
	case tabs && spaced.regular > best.regular && spaced.timed >= best.timed && spaced.width < best.width: // aligned with tabs
		return blanks, nil
	case !tabs && best.timed > 0 && compare(best, second) == 0:
		return "", fmt.Errorf("fields could be separated by %s or by %s: give --separator", separatorName(best.separator), separatorName(second.separator))
	}
	return best.separator, nil
}
