package option

import (
	"strconv"
	"strings"
)

// Keyword returns the Python keyword for an option. "from" is a reserved word there, and "to" follows it.
func Keyword(name string) string {
	switch name {
	case "from":
		return "start"
	case "to":
		return "end"
	}
	return strings.ReplaceAll(name, "-", "_")
}

// Python spells for a caller of the Python package. A name alone gets backquotes, or it would read as a plain word.
func Python(name, value string) string {
	if value == "" {
		return "`" + Keyword(name) + "`"
	}
	if _, err := strconv.Atoi(value); err == nil || strings.HasPrefix(value, "'") {
		return Keyword(name) + "=" + value
	}
	return Keyword(name) + `="` + value + `"`
}
