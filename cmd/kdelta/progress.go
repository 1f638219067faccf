package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/kdelta-db/kdelta/store"
)

// progress draws a bar on a terminal, once a command has run for a second. Elsewhere it does nothing.
type progress struct {
	terminal io.Writer

	mu      sync.Mutex
	stopped bool
	latest  store.Progress
	bar     *progressbar.ProgressBar // on the screen, or nil
	shown   store.Progress
}

func startProgress(w io.Writer) *progress {
	p := &progress{terminal: w, stopped: terminalWidth(w) == 0 || os.Getenv("TERM") == "dumb"}
	if !p.stopped {
		time.AfterFunc(time.Second, p.draw)
	}
	return p
}

func (p *progress) update(now store.Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.latest = now
}

func (p *progress) draw() {
	const steps = 1000
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stopped {
		return
	}
	time.AfterFunc(100*time.Millisecond, p.draw)
	now := p.latest
	if now.Task != p.shown.Task || (now.Total == 0) != (p.shown.Total == 0) {
		p.clear()
	}
	if now.Task == "" {
		return
	}
	total, done := int64(-1), int64(0) // a spinner
	if now.Total > 0 {
		total, done = steps, min(steps-1, int64(float64(now.Done)/float64(now.Total)*steps))
	}
	if p.shown = now; p.bar == nil {
		p.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetDescription(now.Task), progressbar.OptionUseANSICodes(true),
			progressbar.OptionSetWidth(max(1, min(30, terminalWidth(p.terminal)-len(now.Task)-12))),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionSetSpinnerChangeInterval(0),
		)
	}
	_ = p.bar.Set64(done) // a bar that cannot be drawn is no reason to stop the work
}

func (p *progress) clear() {
	if p.bar != nil {
		fmt.Fprint(p.terminal, "\r\x1b[K")
		p.bar = nil
	}
}

// aside takes the bar off the screen while something else is printed.
func (p *progress) aside(write func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.clear()
	write()
}

func (p *progress) stop() { p.aside(func() { p.stopped = true }) }
