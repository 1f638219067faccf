package server

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/kdelta-db/kdelta/internal/base/spool"
)

const (
	noteHeader = "Kdelta-Note"
	// heldBytes of an answer are held back. Most answers thus have the right status and all their notes in the header,
	// and are sent with the store closed.
	heldBytes = 1 << 20
)

// A response is a successful answer on its way to a client.
type response struct {
	ctx   context.Context
	w     http.ResponseWriter
	stall time.Duration

	header  http.Header
	held    []byte
	started bool // the status has been sent

	// whole, if set, holds back an answer of any length. HTTP/1.0 has no chunks, so only a length that was announced
	// lets its clients tell a whole answer from one that was cut short.
	whole   *spool.Spool
	spooled []spool.Ref
	length  int
}

// note adds a header or, if it is too late for that, a trailer.
func (r *response) note(text string) {
	if r.started {
		r.w.Header().Add(http.TrailerPrefix+noteHeader, url.PathEscape(text))
	} else {
		r.header.Add(noteHeader, url.PathEscape(text))
	}
}

func (r *response) Write(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	r.held = append(r.held, p...)
	r.length += len(p)
	if !r.started && len(r.held) < heldBytes {
		return len(p), nil
	}
	data := r.held
	r.held = r.held[:0]
	if r.whole == nil {
		return len(p), r.send(data)
	}
	ref, err := r.whole.Put(data)
	r.spooled = append(r.spooled, ref)
	return len(p), err
}

// finish sends what is still held back.
func (r *response) finish() error {
	if r.started {
		return nil
	}
	r.header.Set("Content-Length", strconv.Itoa(r.length))
	for _, ref := range r.spooled {
		data, err := r.whole.Get(ref)
		if err != nil {
			return err
		}
		if err := r.send(data); err != nil {
			return err
		}
	}
	return r.send(r.held)
}

// send gives up on a client that takes nothing for a while, since its request may hold a turn meanwhile.
func (r *response) send(data []byte) error {
	if !r.started {
		maps.Copy(r.w.Header(), r.header)
		r.started = true
	}
	for piece := range slices.Chunk(data, 64<<10) {
		deadline := time.Now().Add(r.stall)
		if limit, ok := r.ctx.Deadline(); ok && limit.Before(deadline) {
			deadline = limit
		}
		if err := http.NewResponseController(r.w).SetWriteDeadline(deadline); err != nil {
			return err
		}
		if _, err := r.w.Write(piece); err != nil {
			return err
		}
	}
	return nil
}
