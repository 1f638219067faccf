package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

func onsets(l *lab) {
	type input struct{ name, store, text string }
	forum := l.network("forum", 2)
	inputs := []input{{forum.String(), l.store(l.text(forum)), l.text(forum)}}
	folder := os.Getenv("KDELTA_DATA")
	if folder != "" {
		store := l.store(filepath.Join(folder, "sx-askubuntu-a2q.txt.gz"))
		_, rows, _ := strings.Cut(l.kdelta("edges", store).stdout, "\n") // the baseline needs clean input
		text := l.path("stores/askubuntu.txt")
		check(os.WriteFile(text, []byte(strings.ReplaceAll(rows, ",", " ")), 0o666))
		inputs = append(inputs, input{"sx-askubuntu-a2q", store, text})
	}

	heading("Network | k | Baseline, solving only | `onsets` | Speed-up | kdelta's memory")
	var ratios []ratio
	for _, in := range inputs {
		for _, k := range []int{2, 5, 10} {
			ours := l.repeat(func() result { return l.kdelta("onsets", in.store, "-k", k) })
			theirs := l.baselineOnsets(in.text, k, ours.stdout)
			ratios = append(ratios, ratio(theirs/ours.time))
			row(in.name, k, theirs, ours.time, ratios[len(ratios)-1], ours.memory)
		}
	}
	row("geometric mean", "", "", "", geometricMean(ratios), "")

	heading("Network | Command | Rows | Time | Memory")
	measure := func(name any, store, command string) {
		words := strings.Fields(command)
		args := []any{words[0], store}
		for _, word := range words[1:] {
			args = append(args, word)
		}
		r := l.kdelta(args...)
		row(name, "`"+command+"`", strings.Count(r.stdout, "\n")-1, r.time, r.memory)
	}
	if folder != "" {
		messages := l.store(filepath.Join(folder, "CollegeMsg.txt.gz"))
		for _, command := range []string{"onsets -k all", "spectrum", "spectrum --kind partner", "spectrum --kind truss --max-delta 7d"} {
			measure("CollegeMsg", messages, command)
		}
	}
	large := l.network("forum", 48)
	measure(large, l.store(l.text(large)), "onsets -k 10 --max-delta 1d")
	measure(large, l.store(l.text(large)), "spectrum --max-delta 1d")
}

// baselineOnsets returns the time that the plain version takes to solve, and checks that as many edges have each onset
// there as in kdelta's rows.
func (l *lab) baselineOnsets(text string, k int, rows string) seconds {
	counts := map[int]int{}
	_, rows, _ = strings.Cut(rows, "\n")
	for line := range strings.Lines(rows) {
		counts[must(strconv.Atoi(strings.TrimSpace(line[strings.LastIndexByte(line, ',')+1:])))]++
	}
	var ours strings.Builder
	for _, onset := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintln(&ours, onset, counts[onset])
	}
	r := execute(l.path("beyond"), "onset", "core", text, k)
	theirs := r.stdout
	if strings.HasPrefix(theirs, "-1 ") { // the edges without an onset
		_, theirs, _ = strings.Cut(theirs, "\n")
	}
	if theirs != ours.String() {
		log.Fatalf("%s at k = %d: kdelta and the baseline disagree", text, k)
	}
	return seconds(figure(r.stderr, "solve"))
}
