package store_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/query"
	"github.com/kdelta-db/kdelta/store"
)

const bboltPage = 4096

// damageTargets are offsets in a file.
type damageTargets struct {
	structure []int // the headers and entries of live pages, and what begins their buckets
	content   []int // all that is not padding in live pages
}

func findDamageTargets(t *testing.T, file []byte) (targets damageTargets) {
	db, err := bolt.Open(fileOfBytes(t, file), 0o666, nil)
	storetest.Must(t, err)
	defer func() { storetest.Must(t, db.Close()) }()
	storetest.Must(t, db.View(func(tx *bolt.Tx) error {
		for id := 0; int64(id*bboltPage) < tx.Size(); id++ {
			page, err := tx.Page(id)
			if err != nil {
				return err
			}
			if page.Type == "free" {
				continue
			}
			start, end := id*bboltPage, (id+1+page.OverflowCount)*bboltPage
			for id += page.OverflowCount; file[end-1] == 0; {
				end--
			}
			for at := start; at < end; at++ {
				targets.content = append(targets.content, at)
				nearZeros := slices.Contains(file[at:at+2], 0) // few bytes of a record are 0, and most of a header's
				if at < start+16+16*page.Count || nearZeros {
					targets.structure = append(targets.structure, at)
				}
			}
		}
		return nil
	}))
	return targets
}

// inflict returns a damaged copy of a file, and says what it did.
func (d damageTargets) inflict(r *rand.Rand, file []byte) ([]byte, string) {
	file = slices.Clone(file)
	at := storetest.Pick(r, storetest.Pick(r, d.structure, d.structure, d.content)...)
	switch r.IntN(20) {
	case 0:
		return file[:at], fmt.Sprint("cut at ", at)
	case 1:
		at = r.IntN(len(file)/bboltPage) * bboltPage
		return file[:at], fmt.Sprint("cut at ", at)
	case 2:
		clear(file[at&^511:][:512])
		return file, fmt.Sprint("cleared the sector of ", at)
	case 3:
		at = r.IntN(len(file))
	case 4:
		at = r.IntN(2)*bboltPage + r.IntN(80)
	}
	mask := storetest.Pick(r, 1<<r.IntN(8), 1<<r.IntN(3), byte(1+r.IntN(255)))
	file[at] ^= mask
	return file, fmt.Sprintf("flipped %#02x at %d", mask, at)
}

func isCleanError(err error) bool {
	return errors.Is(err, store.ErrDamaged) || errors.Is(err, store.ErrNotStore)
}

// A damageOutcome is an answer or the lack of one.
type damageOutcome struct {
	answer any
	err    error
}

// interrogate asks questions that need different parts of a store.
func interrogate(ctx context.Context, db *store.Store) []damageOutcome {
	all, err := storetest.Read(ctx, db)
	outcomes := []damageOutcome{{all, err}}
	for _, s := range []query.Selection{
		{Nodes: []string{"ann", "16384", "visitor 1603/140", "0"}},
		{Delta: "p50", K: 2, From: "140", To: "165"},
		{Kind: algo.Truss, Delta: "20", K: query.Innermost, Scope: query.ScopeWhole, From: "50"},
	} {
		edges, err := storetest.Edges(ctx, db, s)
		outcomes = append(outcomes, damageOutcome{edges, err})
	}
	return outcomes
}

// countRefusals ends the test at a wrong answer or an error that does not name damage.
func countRefusals(t *testing.T, what string, got, want []damageOutcome) (n int) {
	t.Helper()
	for i, o := range got {
		if isCleanError(o.err) {
			n++
		} else if !reflect.DeepEqual(o, want[i]) {
			t.Fatalf("%s: question %d has a wrong answer or error: %v", what, i, o.err)
		}
	}
	return n
}

func TestDamageGivesTheRightAnswerOrACleanError(t *testing.T) {
	ctx, file := t.Context(), thawLatest(t)
	targets, path := findDamageTargets(t, file), storetest.Path(t)
	changes := map[string]func(context.Context, *store.Store) error{
		"none": func(context.Context, *store.Store) error { return nil },
		"append": func(ctx context.Context, db *store.Store) error {
			_, err := db.Ingest(ctx, frozenSource(frozenRows(6, 2100, 5, 2)), store.IngestOptions{})
			return err
		},
		"decompose": func(ctx context.Context, db *store.Store) error {
			_, err := db.Decompose(ctx, crashSpecs[0])
			return err
		},
		"prune": crashChanges["prune"].do, "drop": crashChanges["drop"].do, "compact": crashChanges["compact"].do,
	}
	want := map[string][]damageOutcome{}
	for name, change := range changes {
		db := storetest.Open(t, fileOfBytes(t, file), store.Options{Mode: store.Write})
		storetest.Must(t, change(ctx, db))
		want[name] = interrogate(ctx, db)
		for _, o := range want[name] {
			storetest.Must(t, o.err)
		}
	}

	var trials, noticed int
	try := func(t *testing.T, what, change string, mode store.Mode) {
		db, err := store.Open(ctx, path, store.Options{Mode: mode})
		if err != nil {
			if noticed++; !isCleanError(err) {
				t.Fatalf("%s: opening: %v", what, err)
			}
			return
		}
		defer func() { storetest.Must(t, db.Close()) }()
		refused := countRefusals(t, what, interrogate(ctx, db), want["none"])
		faults, checked := db.Check(ctx, store.CheckOptions{})
		if (checked != nil || refused > 0) && (!errors.Is(checked, store.ErrDamaged) || len(faults) == 0) {
			t.Fatalf("%s: %d questions are refused, and the check says %v", what, refused, checked)
		}
		if checked != nil {
			noticed++
		}
		if change == "none" {
			return
		}
		what += ", then " + change
		if err = changes[change](ctx, db); err != nil {
			change = "none"
			if !isCleanError(err) || checked == nil {
				t.Fatalf("%s: %v, and the check said %v", what, err, checked)
			}
		}
		if now := countRefusals(t, what, interrogate(ctx, db), want[change]); now > refused && (refused == 0 || err != nil) {
			t.Fatalf("%s: the damage has spread", what)
		}
		if _, err := db.Check(ctx, store.CheckOptions{}); err != nil && (checked == nil || !isCleanError(err)) {
			t.Fatalf("%s: the second check says %v", what, err)
		}
	}
	storetest.Seeds(t, 4, func(t *testing.T, r *rand.Rand) {
		for range 100 {
			damaged, what := targets.inflict(r, file)
			storetest.Must(t, os.WriteFile(path, damaged, 0o666))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			change := storetest.Pick(r, "", "", "", "", "", "append", "decompose", "prune", "drop", "compact")
			if trials++; change == "" {
				try(t, what, "none", store.Read)
			} else {
				try(t, what, change, storetest.Pick(r, store.Write, store.Create))
			}
			if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 64<<20 {
				t.Fatalf("%s: %d bytes were allocated", what, after.TotalAlloc-before.TotalAlloc)
			}
		}
	})
	if t.Logf("%d of %d were noticed", noticed, trials); noticed < trials/2 {
		t.Error("most of the damage missed what is live")
	}
}
