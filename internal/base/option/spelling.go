package option

import "strings"

// A Spelling writes an option, with a value if that is not empty, as one kind of user would type it.
type Spelling func(name, value string) string

// Flag spells for the command line, with one dash before a letter and two before a word.
func Flag(name, value string) string {
	if len(name) == 1 {
		return join("-"+name, " ", value)
	}
	return join("--"+name, " ", value)
}

// Parameter spells for the query of a URL.
func Parameter(name, value string) string { return join(name, "=", value) }

// fields holds the Go fields whose names do not follow from those of their flags.
var fields = map[string]string{
	"memory": "Options.Memory", "wait": "Options.Wait", "tz": "Zone", "input-format": "Format", "node": "Nodes",
}

// Go spells for a caller of the library, who sets a field of some struct of options.
func Go(name, value string) string {
	field, irregular := fields[name]
	if !irregular {
		for word := range strings.SplitSeq(name, "-") {
			if word != "" {
				field += strings.ToUpper(word[:1]) + word[1:]
			}
		}
	}
	return join(field, " ", value)
}

func join(name, between, value string) string {
	if value == "" {
		return name
	}
	return name + between + value
}
