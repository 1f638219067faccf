package segment

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/codec"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/internal/storage/rows"
)

// An object is records in memory, without checksums.
type object map[string][]byte

func newObject(records []boltfile.Record) object {
	o := object{}
	for _, r := range records {
		o[string(r.Key)] = r.Value
	}
	return o
}

func (o object) Get(_ boltfile.Object, key, _ []byte) ([]byte, error) {
	if value, found := o[string(key)]; found {
		return value, nil
	}
	return nil, boltfile.ErrDamaged
}

const nodes = 6

func randomRows(r *rand.Rand, n, columns int) *rows.Rows {
	table := &rows.Rows{Edges: make([]index.Edge, n)}
	table.Widen(columns)
	for i := range n {
		u := r.IntN(nodes)
		table.Edges[i] = index.Edge{U: index.Node(u), V: index.Node((u + 1 + r.IntN(nodes-1)) % nodes), T: index.Time(r.IntN(20) - 10)}
		for _, column := range table.Kept {
			column[i] = strconv.Itoa(r.IntN(4))
		}
	}
	index.Sort(table.Edges)
	return table
}

func readRows(r *Reader, columns int) (*rows.Rows, error) {
	table := &rows.Rows{Edges: make([]index.Edge, r.Len)}
	table.Widen(columns)
	var err error
	for no := range r.Blocks() {
		lo, hi := r.Block(no)
		err = errors.Join(err, r.Edges(no, table.Edges[lo:hi]))
		for c, column := range table.Kept {
			err = errors.Join(err, r.Kept(c, no, column[lo:hi]))
		}
	}
	return table, errors.Join(err, r.CheckIncidence(table.Edges))
}

func readNumbers(from boltfile.Reader, n int) (numbers, maxima []int64, err error) {
	r, err := OpenNumbers(from, 1, n)
	numbers = make([]int64, r.Len)
	for no := 0; err == nil && no < r.Blocks(); no++ {
		lo, hi := r.Block(no)
		err = r.Read(no, numbers[lo:hi])
	}
	return numbers, r.Maxima, err
}

func TestRowsComeBack(t *testing.T) {
	var encoder Encoder
	for seed := range 200 {
		r := rand.New(rand.NewPCG(uint64(seed), 0))
		n, blockLen, columns, scale := 1+r.IntN(300), 1+r.IntN(1<<r.IntN(9)), r.IntN(3), index.Time(1+9*r.IntN(2))
		if seed == 0 {
			n, columns = 1, 1000 // more columns than the header has bits
		}
		want := randomRows(r, n, columns)
		reader, err := Open(newObject(encoder.Encode(want, blockLen)), 1, n, scale)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for i := range want.Edges {
			want.Edges[i].T *= scale
		}
		want.Widen(columns + 1)
		got, err := readRows(reader, columns+1)
		if err != nil || !slices.Equal(got.Edges, want.Edges) || !slices.EqualFunc(got.Kept, want.Kept, slices.Equal) {
			t.Fatalf("seed %d: got %v (%v), want %v", seed, got, err, want)
		}

		from := index.Time(r.IntN(24)-12) * scale
		node, in := index.Node(r.IntN(nodes+1)), index.Interval{From: from, To: from + index.Time(r.IntN(9))*scale}
		var incident []int
		for i, e := range want.Edges {
			if (e.U == node || e.V == node) && in.Contains(e.T) {
				incident = append(incident, i)
			}
		}
		found, err := reader.Incident(node, in)
		found = slices.DeleteFunc(found, func(i int) bool { return !in.Contains(want.Edges[i].T) })
		if err != nil || !slices.Equal(found, incident) {
			t.Fatalf("seed %d: node %d in %v has %v (%v), want %v", seed, node, in, found, err, incident)
		}

		got.Edges[r.IntN(n)].U = nodes
		if err := reader.CheckIncidence(got.Edges); !errors.Is(err, boltfile.ErrDamaged) {
			t.Fatalf("seed %d: the incidence of other edges: %v", seed, err)
		}
	}
}

// encodeNumbers returns the records of an archive's part, and the highest of its numbers.
func encodeNumbers(t testing.TB, numbers []int64, blockLen int) ([]boltfile.Record, int64) {
	t.Helper()
	shape := Shape{Len: len(numbers), BlockLen: blockLen}
	records, highest, err := new(Encoder).EncodePacked(shape, func(lo, hi int) ([]byte, int64, error) {
		return codec.Pack(nil, numbers[lo:hi]), slices.Max(numbers[lo:hi]), nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return records, highest
}

func TestNumbersComeBack(t *testing.T) {
	want := []int64{3, 0, 1 << 62, 1, 2}
	records, highest := encodeNumbers(t, want, 2)
	got, maxima, err := readNumbers(newObject(records), len(want))
	if err != nil || !slices.Equal(got, want) || highest != 1<<62 || !slices.Equal(maxima, []int64{3, 1 << 62, 2}) {
		t.Errorf("got %v with maxima %v and %d (%v)", got, maxima, highest, err)
	}
	if _, _, err := readNumbers(newObject(records), len(want)+1); !errors.Is(err, boltfile.ErrDamaged) {
		t.Errorf("with another length: %v", err)
	}
}

func TestHeaderCannotClaimBlocksThatItDoesNotList(t *testing.T) {
	r, err := Open(object{string(headerKey): append(Shape{MaxLen, 1}.append(nil), 0)}, 1, MaxLen, 1)
	if !errors.Is(err, boltfile.ErrDamaged) || len(r.starts) > 0 {
		t.Errorf("got %d blocks (%v)", len(r.starts), err)
	}
}

// fuzzRecord replaces each record of an object in turn, and expects read to succeed or to report damage.
func fuzzRecord(f *testing.F, records []boltfile.Record, read func(object) error) {
	whole := newObject(records)
	for i, r := range records {
		f.Add(uint(i), r.Value)
		f.Add(uint(i), r.Value[:len(r.Value)/2])
	}
	f.Fuzz(func(t *testing.T, i uint, value []byte) {
		o := maps.Clone(whole)
		o[string(records[i%uint(len(records))].Key)] = value
		if err := read(o); err != nil && !errors.Is(err, boltfile.ErrDamaged) {
			t.Error(err)
		}
	})
}

func FuzzSegment(f *testing.F) {
	const n = 10
	fuzzRecord(f, new(Encoder).Encode(randomRows(rand.New(rand.NewPCG(1, 0)), n, 1), 4), func(o object) error {
		r, err := Open(o, 1, n, 10)
		if err != nil {
			return err
		}
		found, err := r.Incident(2, index.Always())
		if slices.ContainsFunc(found, func(i int) bool { return i < 0 || i >= n }) {
			return errors.New("a position lies outside the segment")
		}
		_, unread := readRows(r, 2)
		return errors.Join(err, unread)
	})
}

func FuzzNumbers(f *testing.F) {
	records, _ := encodeNumbers(f, []int64{1, 2, 300, 4, 5}, 2)
	fuzzRecord(f, records, func(o object) error {
		_, _, err := readNumbers(o, 5)
		return err
	})
}
