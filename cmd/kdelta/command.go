package main

import (
	"context"
	"flag"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/kdelta-db/kdelta/internal/base/invalid"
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
	all := commands()
	args, err := normalize(all, args)
	if err != nil {
		return err
	}
	app := &cli.App{
		Name: "kdelta", Version: version(), CustomAppHelpTemplate: "{{.Description}}", Description: overview(),
		Reader: c.stdin, Writer: c.stdout, ErrWriter: c.stderr,
		ExitErrHandler: func(*cli.Context, error) {}, // console.exit maps errors to statuses
	}
	for _, cmd := range all {
		if slices.Contains(args, cmd.name) {
			app.Commands = append(app.Commands, cmd.bind(c))
		}
	}
	return app.RunContext(ctx, append([]string{app.Name}, args...))
}

func (cmd *command) bind(c *console) *cli.Command {
	values := param.Values{}
	bound := &cli.Command{
		Name: cmd.name, CustomHelpTemplate: "{{.Description}}", Description: cmd.help(), HideHelpCommand: true,
		Action: func(ctx *cli.Context) error {
			args := ctx.Args().Slice()
			if err := param.Validate(cmd.params(), values); err != nil {
				return err
			}
			if err := cmd.checkArgs(args); err != nil {
				return err
			}
			return cmd.run(ctx.Context, &call{c, args, values})
		},
	}
	for _, p := range cmd.params() {
		bound.Flags = append(bound.Flags, verbatim{p.Name, values})
	}
	return bound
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

// verbatim is a flag that collects its values as they were typed. The stock flags would read 010 as octal, and split
// node ids at commas.
type verbatim struct {
	name string
	into param.Values
}

func (f verbatim) String() string  { return param.Flag(f.name) }
func (f verbatim) Names() []string { return []string{f.name} }
func (f verbatim) IsSet() bool     { return f.into.Has(f.name) }

func (f verbatim) Apply(set *flag.FlagSet) error {
	set.Func(f.name, "", func(value string) error {
		f.into[f.name] = append(f.into[f.name], value)
		return nil
	})
	return nil
}
