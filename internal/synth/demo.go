package synth

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/kdelta-db/kdelta/index"
)

// The labels of the demo's edges.
const (
	Claim     = "claim"
	FactCheck = "fact-check"
)

// For any seed, the components of the demo's (DemoK, DemoDelta)-core are exactly its planted bursts.
const (
	DemoDelta = 10 * time.Minute
	DemoK     = 10
)

// A Network is a list of retweets and the truth about it.
type Network struct {
	Rows   []Row   // in time order, with no self-loop and no repeated edge
	Bursts []Burst // in time order
}

// A Row says that Source retweeted Target.
type Row struct {
	Source, Target string
	Time           time.Time
	Label          string
}

// A Burst is one action of a coordinated group.
type Burst struct {
	Members    []string  // sorted
	Start, End time.Time // of its first and last edge
}

// Demo returns a synthetic retweet network of about 40,000 edges over nine weeks.
//
// Most of it is ordinary life: cascades around popular accounts, conversations, and close communities that
// meet over weeks. Five coordinated groups, whose members otherwise live like the rest, retweet each
// other's claims in six short bursts. Without times, a group looks like one more community.
func Demo(seed uint64) Network {
	w := newWorld(rand.New(rand.NewPCG(seed, 1)))
	w.addCascades()
	w.addCommunities()
	w.addConversations()
	bursts := w.planBursts()
	w.calm(bursts)

	names := make([]string, accounts)
	for account, number := range w.Perm(accounts) { // so that a name says nothing about popularity
		names[account] = fmt.Sprintf("acct%04d", number)
	}
	var network Network
	for _, b := range bursts {
		span := w.addBurst(b)
		planted := Burst{Start: date(span.From), End: date(span.To)}
		for _, member := range b.members {
			planted.Members = append(planted.Members, names[member])
		}
		slices.Sort(planted.Members)
		network.Bursts = append(network.Bursts, planted)
	}
	w.sort()
	network.Rows = make([]Row, len(w.retweets))
	for i, r := range w.retweets {
		network.Rows[i] = Row{names[r.U], names[r.V], date(r.T), FactCheck}
		if r.claim {
			network.Rows[i].Label = Claim
		}
	}
	return network
}

// date returns the instant that lies t seconds into the demo, which starts on Monday, 4 March 2024.
func date(t index.Time) time.Time { return time.Unix(1709510400+int64(t), 0).UTC() }

// WriteCSV writes the rows under the header source,target,time,label, with times in RFC 3339.
func (n Network) WriteCSV(w io.Writer) error {
	out := bufio.NewWriterSize(w, 64<<10)
	fmt.Fprintln(out, "source,target,time,label")
	for _, row := range n.Rows {
		fmt.Fprintf(out, "%s,%s,%s,%s\n", row.Source, row.Target, row.Time.Format(time.RFC3339), row.Label)
	}
	return out.Flush() // reports the first error of any write
}
