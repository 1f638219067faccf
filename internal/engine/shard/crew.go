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
	if j.Crew == nil {
		return do(j.worker())
	}
	w := j.Crew.take(j)
	if err := do(w); err != nil {
		return err // its kernel may have stopped halfway
	}
	j.Crew.keep(w)
	return nil
}

// take returns an idle worker, or else a new one.
func (c *Crew) take(j *Job) *worker {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.model != j.Model.Name {
		c.model, c.idle = j.Model.Name, nil
	}
	last := len(c.idle) - 1
	if last < 0 {
		return j.worker()
	}
	w := c.idle[last]
	c.idle = c.idle[:last]
	w.Job, w.window.Delta, w.window.Floor = j, j.Delta, j.Floor
	return w
}

// keep holds on to a worker, if its job's budget has room for it.
func (c *Crew) keep(w *worker) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.model == w.Model.Name && len(c.idle) < w.Budget.Workers && cap(w.window.Edges) <= w.share() {
		c.idle = append(c.idle, w)
	}
}
