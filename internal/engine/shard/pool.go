package shard

import "sync"

// A Pool keeps idle workers for the next job. In a small job, touching fresh memory costs more than the peeling. It
// keeps only those of the latest algorithm, so it never holds more than one job's budget. The zero Pool is empty.
type Pool struct {
	mu        sync.Mutex
	algorithm string
	idle      []*worker
}

// withWorker calls do with a worker for the job, from its pool if it has one.
func (j *Job) withWorker(do func(*worker) error) error {
	if j.Pool == nil {
		return do(j.worker())
	}
	w := j.Pool.get(j)
	if err := do(w); err != nil {
		return err // its kernel may have stopped halfway
	}
	j.Pool.put(w)
	return nil
}

// get returns an idle worker, or else a new one.
func (p *Pool) get(j *Job) *worker {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.algorithm != j.Algorithm.Name {
		p.algorithm, p.idle = j.Algorithm.Name, nil
	}
	last := len(p.idle) - 1
	if last < 0 {
		return j.worker()
	}
	w := p.idle[last]
	p.idle = p.idle[:last]
	w.Job, w.window.Delta, w.window.Floor = j, j.Delta, j.Floor
	return w
}

// put holds on to a worker, if its job's budget has room for it.
func (p *Pool) put(w *worker) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.algorithm == w.Algorithm.Name && len(p.idle) < w.Budget.Workers && cap(w.window.Edges) <= w.share() {
		p.idle = append(p.idle, w)
	}
}
