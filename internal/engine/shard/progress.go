package shard

import "sync"

// progress counts the edges that all workers have done.
type progress struct {
	report func(done, total int64) // may be nil
	total  int

	mu   sync.Mutex
	done int
}

func (p *progress) add(edges int) {
	if p.report == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done += edges
	p.report(int64(p.done), int64(p.total))
}

// shardProgress counts a long shard's edges bit by bit while it is peeled, so that progress moves even if a large Δ
// makes only one shard.
type shardProgress struct {
	all            *progress
	edges, counted int
}

// reach hears what share of the shard is done. It passes on only steps forward that can be seen.
func (s *shardProgress) reach(share float64) {
	done := min(int(share*float64(s.edges)), s.edges-1)
	if step := done - s.counted; step > max(s.all.total/200, 1<<12) {
		s.all.add(step)
		s.counted = done
	}
}

func (s *shardProgress) finish() { s.all.add(s.edges - s.counted) }
