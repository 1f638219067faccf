package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/internal/synth"
	"github.com/kdelta-db/kdelta/store"
)

func demoCommand() *command {
	return &command{
		name: "demo", args: "[DB]",
		summary: "Build a small synthetic store, and run the main job on it",
		details: "The network is made up: nine weeks of retweets labelled claim or fact-check, with a few planted bursts of " +
			"coordinated activity. Each command is shown as you would type it. The store is demo.db unless you name another.",
		examples: []string{"demo", "demo --csv --seed 2"},
		flags: []param.Param{
			{Name: "seed", Value: "N", Number: param.From(0), Usage: "which network to make (default 1)"},
			{Name: "csv", Usage: "only print the network, as CSV"},
		},
		run: demo,
	}
}

func demo(ctx context.Context, c *call) error {
	network := synth.Demo(uint64(c.values.Int("seed", 1)))
	if c.values.On("csv") {
		return network.WriteCSV(c.data())
	}
	if len(c.args) == 0 {
		c.args = []string{"demo.db"}
	} else if isFlag(c.args[0]) {
		c.args[0] = "./" + c.args[0]
	}
	var csv bytes.Buffer
	if err := errors.Join(c.checkDemoStore(ctx, network), network.WriteCSV(&csv)); err != nil {
		return err
	}
	source := "kdelta demo --csv"
	if c.values.Has("seed") {
		source += " --seed " + c.values.Text("seed")
	}
	delta := strconv.Itoa(int(synth.DemoDelta.Minutes())) + "m"
	k := strconv.Itoa(synth.DemoK)
	firstDay := network.Bursts[0].Start.Format(time.DateOnly)
	lastDay := network.Bursts[0].Start.AddDate(0, 0, 6).Format(time.DateOnly)

	steps := []struct{ comment, pipe, command, flags string }{
		{fmt.Sprintf("Ingest a synthetic retweet network with %d planted bursts.", len(network.Bursts)), source + " | ", "ingest", "- --keep label --delta " + delta},
		{"Archive its cores and trusses for two values of Δ.", "", "decompose", "--delta " + delta + " --delta 1d --kind core --kind truss"},
		{"If you know Δ and k, ask for the components. These are the planted bursts.", "", "components", "--delta " + delta + " -k " + k + " --sort start"},
		{"The edges of the core within one week.", "", "edges", fmt.Sprintf("--delta %s -k %s --from %s --to %s --limit 5", delta, k, firstDay, lastDay)},
		{"If you know neither, scan finds the groups that stand out from chance.", "", "scan", "--limit " + strconv.Itoa(len(network.Bursts))},
	}
	for _, step := range steps {
		fmt.Fprintf(c.data(), "# %s\n$ %skdelta %s %s %s\n", step.comment, step.pipe, step.command, c.path(), step.flags)
		args := append([]string{step.command, "--format=table", c.args[0]}, strings.Fields(step.flags)...)
		if err := run(ctx, &console{&csv, c.stdout, c.stderr, c.width, c.progress}, args); err != nil {
			return err
		}
		fmt.Fprintln(c.stdout)
	}
	_, err := fmt.Fprintf(c.stdout, "# Now explore it in a browser:\n$ kdelta serve %s\n", c.path())
	return err
}

// checkDemoStore refuses to add synthetic edges to any store but one that already holds just these.
func (c *call) checkDemoStore(ctx context.Context, network synth.Network) error {
	if !c.storeExists() {
		return nil
	}
	return c.withStore(ctx, store.Read, func(db *store.Store) error {
		info, err := db.Info()
		if err != nil {
			return err
		}
		start, _ := info.Clock.Date(info.Span.From)
		end, _ := info.Clock.Date(info.Span.To)
		rows := network.Rows
		if info.Edges != len(rows) || !start.Equal(rows[0].Time) || !end.Equal(rows[len(rows)-1].Time) {
			return fmt.Errorf("%s exists and holds other edges: name a new file, as in kdelta demo another.db", c.args[0])
		}
		return nil
	})
}
