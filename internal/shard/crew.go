package shard

import (
	"sync"
)

// A Crew keeps idle workers for the next piece of work. In a small job, touching fresh memory costs more than the
// peeling. It keeps only those of the latest model, so it never holds more than one job's budget. The zero Crew is empty.
type Crew struct {
	mu    sync.Mutex
	model string
	idle  []*worker
}

// employ has a worker do something for the job.
func (j *Job) employ(do func(*worker) error) error {
	c := j.Crew
	if c == nil {
		return do(j.worker())
	}
	w := j.worker()
	c.mu.Lock()
	if c.model != j.Model.Name {
		c.model, c.idle = j.Model.Name, nil
	}
	if n := len(c.idle); n > 0 {
		w, c.idle = c.idle[n-1], c.idle[:n-1]
		w.Job, w.window.Delta, w.window.Floor = j, j.Delta, j.Floor
	}
	c.mu.Unlock()

	if err := do(w); err != nil {
		return err // its kernel may have stopped halfway
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.model == j.Model.Name && len(c.idle) < j.Budget.Workers && cap(w.window.Edges) <= j.share() {
		c.idle = append(c.idle, w)
	}
	return nil
}
