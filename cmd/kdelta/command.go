package main

import (
	"context"
	"io"
	"slices"

	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/internal/front/report"
)

// A command is one of kdelta's verbs.
type command struct {
	name string
	// args names the arguments, as in "DB FILE...". One in brackets may be left out.
	args             string
	summary, details string
	examples         []string
	// flags are its own, and shared those that it has in common with others.
	flags, shared []param.Param
	run           func(context.Context, *call) error
}

func (cmd *command) params() []param.Param { return slices.Concat(cmd.flags, cmd.shared) }

// A group is some commands under one heading in the help.
type group struct {
	title    string
	commands []*command
}

func groups() []group {
	var asking []*command
	for _, r := range report.All() {
		asking = append(asking, reading(r))
	}
	return []group{
		{"Build a store", []*command{demoCommand(), ingestCommand(), decomposeCommand()}},
		{"Ask", asking},
		{"Look", []*command{plotCommand(), serveCommand()}},
		{"Maintain", append([]*command{dropCommand(), pruneCommand(), checkCommand(), compactCommand(), completionCommand()}, added...)},
	}
}

// added holds the commands that their own files add to the list.
var added []*command

func commands() (all []*command) {
	for _, g := range groups() {
		all = append(all, g.commands...)
	}
	return all
}

// A call is one run of a command.
type call struct {
	*console
	args   []string
	values param.Values
}

// run carries out a command line.
func run(ctx context.Context, c *console, args []string) error {
	in, err := parse(commands(), args)
	if err != nil {
		return err
	}
	if in.text != "" {
		_, err := io.WriteString(c.stdout, in.text)
		return err
	}
	return in.cmd.run(ctx, &call{c, in.args, in.values})
}
