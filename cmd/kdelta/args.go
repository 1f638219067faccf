package main

import (
	"slices"
	"strings"

	"github.com/xrash/smetrics"

	"github.com/kdelta-db/kdelta/internal/base/invalid"
	"github.com/kdelta-db/kdelta/internal/front/param"
)

// normalize rewrites a command line as "COMMAND --flag=value... -- ARG...". Flags may stand anywhere, while package
// cli would take those after an argument for more arguments.
func normalize(all []*command, args []string) ([]string, error) {
	cmd, args, err := findCommand(all, args)
	if cmd == nil {
		return args, err
	}
	flags, plain := []string{cmd.name}, []string{"--"}
	for len(args) > 0 {
		arg := args[0]
		switch args = args[1:]; {
		case arg == "--":
			plain, args = append(plain, args...), nil
		case isHelp(arg):
			return []string{"help", cmd.name}, nil
		case !isFlag(arg):
			plain = append(plain, arg)
		default:
			if arg, args, err = cmd.takeFlag(arg, args); err != nil {
				return nil, err
			}
			flags = append(flags, arg)
		}
	}
	return append(flags, plain...), nil
}

func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' }
func isHelp(arg string) bool { return arg == "-h" || arg == "--help" || arg == "-help" }

// findCommand returns the command and the other arguments, or without a command those for help or the version.
func findCommand(all []*command, args []string) (*command, []string, error) {
	if len(args) > 0 && slices.Contains([]string{"version", "--version", "-v", "-V"}, args[0]) {
		return nil, []string{"--version"}, nil
	}
	if len(args) > 1 && (args[0] == "help" || isHelp(args[0])) {
		args = []string{args[1], "--help"}
	}
	if len(args) == 0 || args[0] == "help" || isHelp(args[0]) {
		return nil, []string{"--help"}, nil
	}
	var names []string
	for _, cmd := range all {
		names = append(names, cmd.name)
	}
	for i, arg := range args {
		if at := slices.Index(names, arg); at >= 0 {
			return all[at], slices.Concat(args[:i], args[i+1:]), nil
		}
		if !isFlag(arg) && (i == 0 || !isFlag(args[i-1])) {
			return nil, nil, invalid.Errorf("there is no command %q; %s", arg, suggest(arg, names, "kdelta help lists them"))
		}
	}
	return nil, nil, invalid.Errorf("%s needs a command; kdelta help lists them", args[0])
}

// takeFlag returns a flag as "--name=value", and the arguments after it.
func (cmd *command) takeFlag(arg string, rest []string) (string, []string, error) {
	typed, value, hasValue := strings.Cut(arg, "=")
	p, known := cmd.findFlag(typed)
	if !known && len(arg) > 2 && (strings.Trim(arg[2:], "0123456789") == "" || arg[2:] == "max") { // as in -k10
		p, known = cmd.findFlag(arg[:2])
		value, hasValue = arg[2:], true
	}
	if !known {
		var flags []string
		for _, p := range cmd.params() {
			flags = append(flags, p.Flag())
		}
		return "", nil, invalid.Errorf("%s has no flag %s; %s", cmd.name, typed, suggest(typed, flags, "kdelta help "+cmd.name+" lists them"))
	}
	if !hasValue && !p.IsSwitch() {
		if len(rest) == 0 || cmd.hasFlag(rest[0]) {
			return "", nil, invalid.Errorf("%s needs a value, as in %[1]s %s", typed, p.Value)
		}
		value, rest = rest[0], rest[1:]
	}
	return "--" + p.Name + "=" + value, rest, nil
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
	best, least := "", min(3, len(strings.TrimLeft(typed, "-"))/2+1)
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

// quote writes an argument so that a POSIX shell reads it back.
func quote(arg string) string {
	const harmless = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:=+,@"
	if arg != "" && strings.Trim(arg, harmless) == "" {
		return arg
	}
	return "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
}
