package main

import (
	"slices"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/front/param"
)

// An invocation is a parsed command line.
type invocation struct {
	// text, if set, is all that was asked for: some help, or the version.
	text string

	cmd    *command
	args   []string
	values param.Values
}

// parse reads and checks a command line. Flags may stand anywhere, even before the command, and their values are kept
// as typed. Flag libraries stop at the first argument, read 010 as octal, or split node ids at commas.
func parse(all []*command, words []string) (invocation, error) {
	switch {
	case len(words) > 0 && slices.Contains([]string{"version", "--version", "-v", "-V"}, words[0]):
		return invocation{text: "kdelta version " + version() + "\n"}, nil
	case len(words) == 0, len(words) == 1 && asksForHelp(words[0]):
		return invocation{text: overview()}, nil
	case asksForHelp(words[0]) && asksForHelp(words[1]):
		return invocation{text: overview()}, nil
	case asksForHelp(words[0]):
		words = []string{words[1], "--help"}
	}
	cmd, words, err := findCommand(all, words)
	if err != nil {
		return invocation{}, err
	}
	in := invocation{cmd: cmd, values: param.Values{}}
	for len(words) > 0 {
		word := words[0]
		words = words[1:]
		switch {
		case word == "--":
			in.args = append(in.args, words...)
			words = nil
		case isHelp(word):
			return invocation{text: cmd.help()}, nil
		case isFlag(word):
			words, err = in.takeFlag(word, words)
			if err != nil {
				return invocation{}, err
			}
		default:
			in.args = append(in.args, word)
		}
	}
	if err := param.Validate(cmd.params(), in.values); err != nil {
		return invocation{}, err
	}
	return in, cmd.checkArgs(in.args)
}

func asksForHelp(word string) bool { return word == "help" || isHelp(word) }

func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' }
func isHelp(arg string) bool { return arg == "-h" || arg == "--help" || arg == "-help" }

// findCommand returns the command and the other arguments.
func findCommand(all []*command, args []string) (*command, []string, error) {
	var names []string
	for _, cmd := range all {
		names = append(names, cmd.name)
	}
	for i, arg := range args {
		if at := slices.Index(names, arg); at >= 0 {
			return all[at], slices.Concat(args[:i], args[i+1:]), nil
		}
		mayBeValue := i > 0 && isFlag(args[i-1])
		if !isFlag(arg) && !mayBeValue {
			return nil, nil, invalid.Errorf("there is no command %q; %s", arg, suggest(arg, names, "kdelta help lists them"))
		}
	}
	return nil, nil, invalid.Errorf("%s needs a command; kdelta help lists them", args[0])
}

// takeFlag records a flag and its value, which may be the first of the rest. It returns what is left of the rest.
func (in invocation) takeFlag(arg string, rest []string) ([]string, error) {
	cmd := in.cmd
	typed, value, hasValue := strings.Cut(arg, "=")
	p, known := cmd.findFlag(typed)
	if !known && hasAttachedValue(arg) {
		p, known = cmd.findFlag(arg[:2])
		value, hasValue = arg[2:], true
	}
	if !known {
		var flags []string
		for _, p := range cmd.params() {
			flags = append(flags, p.Flag())
		}
		return nil, invalid.Errorf("%s has no flag %s; %s", cmd.name, typed, suggest(typed, flags, "kdelta help "+cmd.name+" lists them"))
	}
	if !hasValue && !p.IsSwitch() {
		if len(rest) == 0 || cmd.hasFlag(rest[0]) {
			return nil, invalid.Errorf("%s needs a value, as in %[1]s %s", typed, p.Value)
		}
		value, rest = rest[0], rest[1:]
	}
	in.values[p.Name] = append(in.values[p.Name], value)
	return rest, nil
}

// hasAttachedValue reports whether a one-letter flag has its value right after it, as in -k10 or -kmax.
func hasAttachedValue(arg string) bool {
	if len(arg) <= 2 {
		return false
	}
	value := arg[2:]
	return value == "max" || strings.Trim(value, "0123456789") == ""
}

func (cmd *command) checkArgs(args []string) error {
	names := strings.Fields(cmd.args)
	usage := "the usage is: kdelta " + cmd.name + " " + cmd.args
	switch {
	case slices.Contains(args, ""):
		return invalid.Errorf("an argument is empty; %s", usage)
	case len(args) < len(names) && !strings.HasPrefix(names[len(args)], "["):
		return invalid.Errorf("%s is missing; %s", strings.TrimSuffix(names[len(args)], "..."), usage)
	case len(args) > len(names) && !strings.HasSuffix(cmd.args, "..."):
		return invalid.Errorf("%q is one argument too many; %s", args[len(names)], usage)
	}
	return nil
}

func (cmd *command) hasFlag(arg string) bool {
	_, known := cmd.findFlag(arg)
	return known
}

func (cmd *command) findFlag(typed string) (param.Param, bool) {
	name := strings.TrimPrefix(strings.TrimPrefix(typed, "-"), "-")
	for _, p := range cmd.params() {
		if isFlag(typed) && name != "" && (name == p.Name || name == p.Short) {
			return p, true
		}
	}
	return param.Param{}, false
}

// suggest names the word that was probably meant, or else gives some other advice.
func suggest(typed string, words []string, otherwise string) string {
	// A word may differ from what was typed in half of the letters, and in two at most.
	allowed := min(2, len(strings.TrimLeft(typed, "-"))/2)
	best, least := "", allowed+1
	typed = strings.ToLower(typed)
	for _, word := range words {
		distance := smetrics.WagnerFischer(typed, word, 1, 1, 1)
		if len(typed) > 3 && strings.HasPrefix(word, typed) {
			distance = 0
		}
		if distance < least {
			best, least = word, distance
		}
	}
	if best == "" {
		return otherwise
	}
	return "did you mean " + best + "?"
}
