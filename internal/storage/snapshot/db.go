package snapshot

import (
	"context"
	"io/fs"
	"sync"
	"time"

	"github.com/kdelta-db/kdelta/algo"
	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/base/spool"
	"github.com/kdelta-db/kdelta/internal/engine/kind"
	"github.com/kdelta-db/kdelta/internal/engine/shard"
	"github.com/kdelta-db/kdelta/internal/storage/boltfile"
	"github.com/kdelta-db/kdelta/migrations"
)

// Settings say how to open a store and what its work may use.
type Settings struct {
	Write, Create bool
	Wait          time.Duration
	OnWait        func()
	History       migrations.History
	Budget        shard.Budget
	// Upgrade, which may be nil, begins the first change to a store of an older format.
	Upgrade func(context.Context, *Draft) error
	// Progress may be nil.
	Progress func(task string, done, total int64)
}

// Sizes are the numbers of edges in what is written. A reader takes any.
type Sizes struct{ Block, Segment int }

// A DB is an open store. Any number of views read it while one draft at a time changes it.
type DB struct {
	file     *boltfile.File
	settings Settings
	sizes    Sizes
	turn     chan struct{} // full while a change is under way

	mu      sync.Mutex
	current *View
	pins    map[*View]int
}

// Open opens a store and reads its manifest.
func Open(ctx context.Context, path string, s Settings) (*DB, error) {
	file, err := boltfile.Open(ctx, path, boltfile.Options{
		Write: s.Write, Create: s.Create, Wait: s.Wait, OnWait: s.OnWait, History: s.History,
	})
	if err != nil {
		return nil, err
	}
	var m Manifest
	data, err := file.Manifest()
	if err == nil {
		m, err = decodeManifest(data)
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return &DB{
		file: file, settings: s, sizes: Sizes{Block: 1 << 12, Segment: 1 << 17},
		turn: make(chan struct{}, 1), current: newView(file, m), pins: map[*View]int{},
	}, nil
}

// Close waits for a change that is under way, and releases the file.
func (db *DB) Close() error {
	db.turn <- struct{}{}
	defer func() { <-db.turn }()
	db.mu.Lock()
	db.current = nil
	db.mu.Unlock()
	return db.file.Close()
}

// Shrink replaces the usual sizes of blocks, segments and shards, so that tests cross every boundary.
func (db *DB) Shrink(sizes Sizes, shardLen int) { db.sizes, db.settings.Budget.Grain = sizes, shardLen }

// File returns the file.
func (db *DB) File() *boltfile.File { return db.file }

// Budget returns what any one piece of work may use.
func (db *DB) Budget() shard.Budget { return db.settings.Budget }

// Progress returns the function to which a task reports.
func (db *DB) Progress(task string) func(done, total int64) {
	return func(done, total int64) {
		if db.settings.Progress != nil {
			db.settings.Progress(task, done, total)
		}
	}
}

// Scratch returns a spool for work that only reads.
func (db *DB) Scratch() *spool.Spool { return spool.New("", db.Budget().Scratch()) }

// Job returns the decomposition of all of a view's edges.
func (db *DB) Job(v *View, k algo.Kind, delta index.Delta, scratch *spool.Spool) *shard.Job {
	return &shard.Job{
		Series: v, Span: v.All(), Model: kind.All[k].Model, Delta: delta, Budget: db.Budget(), Spool: scratch,
		Progress: db.Progress(k.String() + " numbers at Δ = " + v.Clock().HumanDelta(delta)),
	}
}

// Pin returns the store as it is now. No change takes anything from that view until release is called.
func (db *DB) Pin() (v *View, release func(), err error) {
	if err := db.file.Outdated(); err != nil {
		return nil, nil, err
	}
	db.mu.Lock()
	defer db.mu.Unlock()
	if v = db.current; v == nil {
		return nil, nil, fs.ErrClosed
	}
	db.pins[v]++
	return v, sync.OnceFunc(func() {
		db.mu.Lock()
		defer db.mu.Unlock()
		if db.pins[v]--; db.pins[v] == 0 {
			delete(db.pins, v)
		}
	}), nil
}

// live returns the objects that some view may read.
func (db *DB) live() map[boltfile.Object]bool {
	db.mu.Lock()
	defer db.mu.Unlock()
	objects := map[boltfile.Object]bool{}
	db.current.addObjects(objects)
	for v := range db.pins {
		v.addObjects(objects)
	}
	return objects
}
