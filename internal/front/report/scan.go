package report

import (
	"context"
	"slices"
	"strings"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/internal/front/output"
	"github.com/kdelta-db/kdelta/internal/front/param"
	"github.com/kdelta-db/kdelta/query"
)

var (
	scanDeltas = param.Param{
		Name: Delta.Name, Value: Delta.Value, Check: Delta.Check, Repeats: true,
		Usage: "try this Δ instead of a ladder of round ones that suits the data",
	}
	scanKind = param.Param{Name: Kind.Name, Value: Kind.Value, Choices: Kind.Choices, Usage: param.Or(Kind.Choices) + " (default partner)"}
	scanNode = param.Param{Name: Node.Name, Value: Node.Value, Repeats: true, Usage: "only the bursts that hold this node"}
)

// Scan lists the bursts that lie above chance.
var Scan = &Report{
	Name:    "scan",
	Summary: "Find the groups that acted together, beyond chance",
	Details: "It tries a ladder of Δ, shuffles the times, and lists the components of the partner cores that no shuffle reaches, " +
		"strongest first. A burst that several Δ find is listed once; edges with its delta, k and component lists it. " +
		"p allows for having tried many Δ. Bursts that share half of their joint nodes have the same group. " +
		"A row shows that nodes acted at the same time, and not why: people also react to the same news.",
	Examples: []string{
		"scan fb.db",
		"scan demo.db --delta 10m --delta 1h --min-nodes 8 --limit 10",
		"scan fb.db --kind core --from 2004-05-01 --to 2004-05-07 --runs 19",
	},
	Params: slices.Concat(
		[]param.Param{scanDeltas, scanKind, From, To, Zone, Where, Without, scanNode, Names, minNodes}, Shuffling, []param.Param{Limit},
	),
	defaults:   param.Values{Kind.Name: {algo.Partner.String()}},
	ownNumbers: true,
	build:      scan,
}

func scan(ctx context.Context, r *Request) (output.Table, error) {
	o := query.ScanOptions{
		ShuffleOptions: r.ShuffleOptions(), MinNodes: r.Values.Int(minNodes.Name, 0), Limit: r.Values.Int(Limit.Name, 0),
	}
	if deltas := r.Values[Delta.Name]; len(deltas) > 1 { // the selection has a lone one already
		o.Deltas = deltas
	}
	scanned, err := r.answer.Scan(ctx, o)
	if err != nil {
		return output.Table{}, err
	}
	r.noteScan(scanned)
	return output.Table{
		Columns: slices.Concat(
			Columns(output.Delta, "delta"), Columns(output.Int, "k component edges nodes"), Columns(output.Time, "start end"),
			Columns(output.Int, "max_k"), Columns(output.Float, "p"), Columns(output.Int, "group"), Columns(output.Nested, "members"),
		),
		Rows: rows(each(scanned.Bursts), func(row []output.Value, b query.Burst) []output.Value {
			row = append(row, output.Span(b.Delta), output.Integer(b.K))
			row = Counts(row, b.Component, b.Edges, b.Nodes)
			row = append(row, output.At(b.Start), output.At(b.End), output.Integer(b.MaxK), output.Real(b.P))
			return append(Counts(row, b.Group), texts("node", b.Members))
		}),
	}, nil
}

// noteScan says what was tried, and what to do next.
func (r *Request) noteScan(s query.Scanned) {
	if len(s.Ladder) == 0 {
		r.Note("there is no edge to scan")
		return
	}
	clock, kind := r.answer.Clock(), r.answer.Selection().Kind
	var deltas []string
	for _, rung := range s.Ladder {
		deltas = append(deltas, clock.HumanDelta(rung.Delta))
	}
	r.notef("tried the %s at Δ = %s, against %s", kind.Noun(), strings.Join(deltas, ", "), DescribeShuffles(clock, s.Shuffles))
	top := s.Ladder[len(s.Ladder)-1]
	r.noteShortWindow(top.Delta, s.Shuffles)
	switch {
	case s.Found == 0:
		r.notef("no group stands out from chance: at Δ = %s the highest k is %d, and shuffles reach %d; "+
			"try another {delta} or {window}, or a shorter interval", clock.HumanDelta(top.Delta), top.Observed, top.Shuffled)
	case len(s.Bursts) == 0:
		r.notef("none of the %d bursts that lie above chance passes {node} and {min-nodes}", s.Found)
	default:
		if len(s.Bursts) < s.Found {
			r.notef("listing %d of the %d bursts that lie above chance", len(s.Bursts), s.Found)
		}
		first := s.Bursts[0]
		r.notef("to see the first one's edges: kdelta edges %s --kind %s --delta %s -k %d --component %d%s",
			r.Path, kind, clock.HumanDelta(first.Delta), first.K, first.Component, r.flagsOf(From, To, Zone, Where, Without))
	}
}
