package dict

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/feed"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// randomID returns a literal, or a name that ends in any kind of digits after a head of any length.
func randomID(r *rand.Rand) string {
	if r.IntN(8) == 0 {
		return strconv.Itoa(r.IntN(1 << 29))
	}
	heads := []string{"", "", "0x", "s:0x", "user", "\x00\xff", strings.Repeat("z", 120+r.IntN(10))}
	alphabets := []string{"0123456789", "0123456789abcdef", "0123456789ABCDEF", "09afAF", "0", "/:@G`g-9"}
	id, alphabet := []byte(heads[r.IntN(len(heads))]), alphabets[r.IntN(len(alphabets))]
	for range 1 + r.IntN(44) {
		id = append(id, alphabet[r.IntN(len(alphabet))])
	}
	return string(id)
}

// collidingNames returns 2 to the power of n names with one hash. If two texts of one length have the same CRC, either
// can stand for the other anywhere in a longer text.
func collidingNames(t *testing.T, n int) []string {
	r, seen := rand.New(rand.NewPCG(1, 1)), map[uint32]string{}
	var twins [2]string
	for twins[0] == "" {
		text := fmt.Sprintf("%016x", r.Uint64())
		twins = [2]string{seen[hash([]byte(text))], text}
		seen[hash([]byte(text))] = text
	}
	names := make([]string, 1<<n)
	for i := range names {
		for bit := range n {
			names[i] += twins[i>>bit&1]
		}
		if hash([]byte(names[i])) != hash([]byte(names[0])) {
			t.Fatal("the names do not collide")
		}
	}
	return names
}

// A trial is a dictionary beside a plain map of what it should hold.
type trial struct {
	t     *testing.T
	r     *rand.Rand
	to    *boltfile.Writer
	runs  []Run
	nodes map[string]index.Node
	names int // that have been given a number
}

func newTrial(t *testing.T, seed uint64) *trial {
	file, err := boltfile.Open(t.Context(), filepath.Join(t.TempDir(), "test.db"), boltfile.Options{Write: true, Create: true})
	must(t, err)
	t.Cleanup(func() { must(t, file.Close()) })
	to, err := file.Begin(1<<20, boltfile.Needs{})
	must(t, err)
	return &trial{t: t, r: rand.New(rand.NewPCG(seed, 0)), to: to, nodes: map[string]index.Node{}}
}

// expect returns the node that an id must get.
func (x *trial) expect(id string) index.Node {
	if node, known := x.nodes[id]; known {
		return node
	}
	node, isLiteral := feed.Literal(id)
	if !isLiteral {
		node = nodeOf(x.names)
		x.names++
	}
	x.nodes[id] = node
	return node
}

// ingest numbers some batches of edges between ids, and returns how many rounds that took.
func (x *trial) ingest(ids []string, batches int, memory int64) (rounds int) {
	scratch := spool.New(x.t.TempDir(), memory)
	defer scratch.Close()
	builder := NewBuilder(x.t.Context(), x.to, x.runs, scratch, memory, 1+x.r.IntN(3))
	var got, want []index.Edge
	settled := 0
	for left := batches; left > 0; left-- {
		var b feed.Batch
		for range 1 + x.r.IntN(1200) {
			u, v := ids[x.r.IntN(len(ids))], ids[x.r.IntN(len(ids))]
			b.Edges = append(b.Edges, index.Edge{U: b.Node([]byte(u)), V: b.Node([]byte(v))})
			want = append(want, index.Edge{U: x.expect(u), V: x.expect(v)})
		}
		builder.Number(&b, b.Edges)
		got = append(got, b.Edges...)
		if !builder.Unsettled() {
			settled = len(got)
		}
		if builder.Full() || left == 1 {
			renumbering, err := builder.Settle()
			must(x.t, err)
			renumbering.Apply(got[settled:])
			settled = len(got)
			rounds++
		}
	}
	var err error
	x.runs, err = builder.Finish()
	must(x.t, err)
	if !slices.Equal(got, want) {
		x.t.Fatal("the nodes are not numbered in order of arrival")
	}
	return rounds
}

// compare asks about some ids in both directions, through a cache of some size.
func (x *trial) compare(ids []string, memory int64) {
	t, d := x.t, Open(x.to, x.runs, memory)
	must(t, d.Check(t.Context().Err))
	nodes, found, err := d.Nodes(ids)
	must(t, err)
	var (
		present []index.Node
		want    []string
	)
	for i, id := range ids {
		node, has := x.nodes[id]
		if found[i] != has || (has && nodes[i] != node) {
			t.Fatalf("%q is node %d (%t), want %d (%t)", id, nodes[i], found[i], node, has)
		}
		if has {
			present, want = append(present, node), append(want, id)
		}
	}
	got := make([]string, len(present))
	must(t, d.IDs(present, got))
	if !slices.Equal(got, want) {
		t.Fatal("some id does not come back as it was written")
	}
	if c := d.cache(); c.room < 0 && len(c.filled) > 1 {
		t.Errorf("the cache is %d bytes over its budget", -c.room)
	}
	visited := 0
	must(t, d.Each(t.Context(), func(node index.Node, id []byte) bool {
		visited++
		return x.nodes[string(id)] == node
	}))
	if visited != len(x.nodes) || Len(x.runs) != len(x.nodes) {
		t.Fatalf("%d nodes are visited and %d counted, want %d", visited, Len(x.runs), len(x.nodes))
	}
}

// prune keeps about half of the nodes.
func (x *trial) prune(ids []string) {
	var staying Set
	for _, id := range ids {
		if x.r.IntN(2) == 0 {
			delete(x.nodes, id)
		}
	}
	for _, node := range x.nodes {
		staying.Add(node)
	}
	var err error
	x.runs, err = Retain(x.t.Context(), x.to, x.runs, &staying)
	must(x.t, err)
}

func TestEveryIDComesBackEvenIfHashesCollide(t *testing.T) {
	colliding := collidingNames(t, 6)
	for seed, memory := range []int64{1, 100 << 10, 64 << 20} {
		x := newTrial(t, uint64(seed))
		ids := slices.Clone(colliding)
		for range 2500 {
			ids = append(ids, randomID(x.r))
		}
		for range 300 { // nearly as long as an id may be
			ids = append(ids, strings.Repeat("y", feed.MaxID-200)+randomID(x.r))
		}
		x.r.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
		if rounds := x.ingest(ids[:2200], 8, memory); (rounds > 2) != (memory < 1<<20) {
			t.Errorf("%d bytes of memory give %d rounds", memory, rounds)
		}
		x.compare(ids, memory)
		x.ingest(ids[2100:2300], 2, memory)
		x.compare(ids, memory)
		x.prune(ids)
		x.compare(ids, memory)
		x.ingest(ids, 5, memory)
		x.compare(ids, memory)
	}
}

func TestNamesFillSeveralChunksOfTheTable(t *testing.T) {
	const names = 5 * chunkLen / 2 / feed.MaxID
	table := newTable()
	for round := range 2 { // the second takes the chunks of the first
		nameAt := func(place int) []byte { return fmt.Appendf(nil, "%d%*d", round, feed.MaxID-1-place%7, place) }
		for range 2 { // which adds each name, and then finds it
			for place := range names {
				name := nameAt(place)
				if got := table.place(name, hash(name)); int(got) != place || !bytes.Equal(table.name(place), name) {
					t.Fatalf("round %d: name %d has the place %d, or does not come back", round, place, got)
				}
			}
		}
		if len(table.chunks) != 3 {
			t.Errorf("round %d takes %d chunks", round, len(table.chunks))
		}
		table.reset()
	}
}

func FuzzPackedText(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 1))
	f.Add([]byte{})
	for range 200 {
		f.Add([]byte(randomID(r)))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		packed := appendPacked(nil, text)
		if got := appendUnpacked(nil, packed); !wellPacked(packed) || !bytes.Equal(got, text) {
			t.Errorf("%q comes back as %q", text, got)
		}
	})
}

func TestTheBlockInTheDocs(t *testing.T) {
	var e blockEncoder
	e.add([]byte("0x00ff"))
	e.add([]byte("0xAB1"))
	record := e.encode()
	if got, want := hex.EncodeToString(record), "0230780203000000ff8141b1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	var b block
	b.decode(codec.NewDecoder(record), 0, 2, true)
	if got := string(b.appendName(nil, b.stored(1))); got != "0xAB1" {
		t.Errorf("the second name is %q", got)
	}
}

func TestSearchIgnoresCaseAndStopsAtTheLimit(t *testing.T) {
	x := newTrial(t, 1)
	x.ingest([]string{"Ann", "anna", "ÄNNE", "an", "bob", "12", "120", "21", "\xffa", "\xfea"}, 3, 1<<20)
	d := Open(x.to, x.runs, 1<<20)
	for prefix, want := range map[string][]string{
		"aNN": {"Ann", "anna"}, "än": {"ÄNNE"}, "12": {"12", "120"}, "\xff": {"\xffa"}, "bobby": nil,
	} {
		matches, err := d.Search(t.Context(), 9, prefix)
		must(t, err)
		var got []string
		for _, m := range matches {
			got = append(got, m.ID)
		}
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Errorf("%q finds %q, want %q", prefix, got, want)
		}
	}
	if matches, err := d.Search(t.Context(), 4, "a", "1"); len(matches) != 4 || err != nil {
		t.Errorf("a limit of 4 gives %v and %v", matches, err)
	}
}

func TestCheckFindsANameThatNoBucketLeadsTo(t *testing.T) {
	records := bareRecords{
		string(key(pagesTag, 0)):  codec.PackSorted[uint32](nil, nil),
		string(key(bucketTag, 0)): packBucket([]entry{newEntry(hash([]byte("bob")), 0)}),
		string(key(namesTag, 0)):  codec.PackTexts(nil, []string{"ann"}),
	}
	if err := Open(records, []Run{{Names: 1, Nodes: 1}}, 0).Check(t.Context().Err); err == nil {
		t.Error("the check finds nothing")
	}
}
