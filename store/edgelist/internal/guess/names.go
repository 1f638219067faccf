package edgelist

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// find returns the column that an option gives by name or number.
func (l *layout) find(flag, ref string) (int, error) {
	if n, err := strconv.Atoi(ref); err == nil && 1 <= n && n <= l.width {
		return n - 1, nil
	}
	switch found := matchName(l.names, ref); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return 0, fmt.Errorf("%s %s could be column %d or %d: give its number", flag, show(ref), found[0]+1, found[1]+1)
	case l.names == nil:
		return 0, fmt.Errorf("%s %s is not a column: there is no header (see --header), so give a number from 1 to %d", flag, show(ref), l.width)
	}
	return 0, fmt.Errorf("%s %s is not a column: there are %s", flag, show(ref), showAll(l.names))
}

// matchName returns the columns with a name: spelled exactly so or, failing that, in any case and punctuation.
func matchName(names []string, name string) (found []int) {
	for _, spell := range []func(string) string{strings.TrimSpace, strings.ToLower, normalize} {
		for column, other := range names {
			if spell(other) == spell(name) && spell(name) != "" {
				found = append(found, column)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// words splits a name such as "fromNode_ID2" into from, node, id and 2.
func words(name string) []string {
	var spaced strings.Builder
	var last rune
	for _, r := range name {
		if (unicode.IsLower(last) && unicode.IsUpper(r)) || unicode.IsDigit(last) != unicode.IsDigit(r) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !isAlphanumeric(r) })
}

// normalize drops case and punctuation.
func normalize(name string) string { return strings.Join(words(name), "") }

// An endPair is the usual names of a source and of the targets that go with it.
type endPair struct {
	source  string
	targets []string
}

var (
	endPairs = []endPair{
		{"source", []string{"target", "destination", "dest", "sink"}},
		{"src", []string{"dst", "dest", "tgt", "trg", "target"}},
		{"from", []string{"to"}},
		{"sender", []string{"recipient", "receiver"}},
		{"origin", []string{"destination", "dest"}},
		{"actor", []string{"recipient", "receiver", "target"}},
		{"caller", []string{"callee", "receiver"}},
		{"follower", []string{"followee"}},
		{"input", []string{"output"}},
		{"inputs", []string{"outputs"}},
		{"payer", []string{"payee"}},
		{"ego", []string{"alter"}},
		{"head", []string{"tail"}},
		{"subject", []string{"object"}},
		{"u", []string{"v", "i"}},
		{"i", []string{"j"}},
		{"user", itemNames},
		{"1", []string{"2"}},
		{"a", []string{"b"}},
	}
	itemNames = []string{"item", "movie", "product", "page"}

	// nodeWords may stand around the name of an end, as in from_user_id or node1.
	nodeWords = []string{
		"id", "node", "vertex", "user", "name", "address", "addr", "account", "ip", "email", "person", "actor", "author",
		"participant", "individual", "character", "subreddit", "station", "number", "index", "idx", "key",
	}
)

// endWord returns the word that says which end a column is: its name without the words for a node.
func endWord(name string) string {
	all := words(name)
	rest := keep(all, func(word string) bool { return !slices.Contains(nodeWords, word) })
	if len(rest) == 0 && len(all) > 0 {
		return all[0] // user_id
	}
	word := strings.Join(rest, "")
	for range 2 { // FROMNODEID has no breaks between its words
		word = strings.TrimSuffix(strings.TrimSuffix(word, "id"), "node")
	}
	if len(all) == 1 && (word == "a" || word == "b" || word == "1" || word == "2") {
		return "" // these say nothing alone
	}
	return word
}

func isSourceName(name string) bool {
	word := endWord(name)
	return slices.ContainsFunc(endPairs, func(p endPair) bool { return p.source == word })
}

func isTargetName(name string) bool {
	word := endWord(name)
	return slices.ContainsFunc(endPairs, func(p endPair) bool { return slices.Contains(p.targets, word) })
}

// namePairs returns the pairs of columns, source first, whose names go together. Bare names such as source
// and target put those such as source_name in the shade.
func namePairs(names []string, columns []int) [][2]int {
	var bare, longer [][2]int
	columns = keep(columns, func(c int) bool { return isSourceName(names[c]) || isTargetName(names[c]) })
	columns = columns[:min(len(columns), mostCandidates)]
	for _, s := range columns {
		for _, t := range columns {
			source, target := endWord(names[s]), endWord(names[t])
			switch {
			case !slices.ContainsFunc(endPairs, func(p endPair) bool { return p.source == source && slices.Contains(p.targets, target) }):
			case normalize(names[s]) == "source" && normalize(names[t]) == "target":
				return [][2]int{{s, t}}
			case normalize(names[s]) == source && normalize(names[t]) == target:
				bare = append(bare, [2]int{s, t})
			default:
				longer = append(longer, [2]int{s, t})
			}
		}
	}
	if bare != nil {
		return bare
	}
	return longer
}

// isTwoMode reports whether two names suggest different kinds of node.
func isTwoMode(source, target string) bool {
	s, t := endWord(source), endWord(target)
	return (s == "user" && slices.Contains(itemNames, t)) || (s == "u" && t == "i")
}

// How surely a name is that of the time.
const (
	vagueTime  = 1 + iota // year, start
	partlyTime            // sent_date, created_at
	dateTime              // date
	surelyTime            // time, timestamp
)

func timeRank(name string) int {
	all := words(name)
	switch strings.Join(all, "") {
	case "time", "timestamp", "datetime", "t", "ts", "unixts", "unixtime", "unixtimestamp", "epoch", "timestep", "timeset":
		return surelyTime
	case "date":
		return dateTime
	case "year", "month", "week", "day", "step", "tick", "round", "frame", "period", "snapshot", "start", "onset", "when", "created":
		return vagueTime
	}
	for i, word := range all {
		if slices.Contains([]string{"time", "timestamp", "datetime", "date", "ts"}, word) || (word == "at" && i > 0) {
			return partlyTime
		}
	}
	return 0
}

// isAmountName reports whether a name is that of a number which is neither a time nor a node.
func isAmountName(name string) bool {
	return slices.ContainsFunc(words(name), func(word string) bool {
		return slices.Contains([]string{
			"weight", "w", "amount", "value", "count", "rating", "score", "sign", "duration", "distance", "cost", "price", "size",
		}, word)
	})
}

// isIDName reports whether a name is that of an identifier, whose digits may look like a Unix time.
func isIDName(name string) bool {
	return slices.ContainsFunc(words(name), func(word string) bool {
		return slices.Contains([]string{"id", "uid", "tweetid", "userid", "key", "code", "hash", "number", "phone", "msisdn", "isbn", "account"}, word)
	})
}

// isIndexName reports whether a name is that of a column which numbers the rows.
func isIndexName(name string) bool {
	return slices.Contains([]string{"", "unnamed0", "index", "row", "indexlevel0"}, normalize(name))
}
