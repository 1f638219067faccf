package server

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"time"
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
	if r.held = append(r.held, p...); !r.started && len(r.held) < heldBytes {
		return len(p), nil
	}
	return len(p), r.send()
}

// finish sends what is still held back.
func (r *response) finish() error {
	if r.started {
		return nil
	}
	r.header.Set("Content-Length", strconv.Itoa(len(r.held)))
	return r.send()
}

// send gives up on a client that takes nothing for a while, since the store may be locked meanwhile.
func (r *response) send() error {
	const piece = 64 << 10
	if !r.started {
		maps.Copy(r.w.Header(), r.header)
		r.started = true
	}
	for rest := r.held; len(rest) > 0; rest = rest[min(piece, len(rest)):] {
		deadline := time.Now().Add(r.stall)
		if limit, ok := r.ctx.Deadline(); ok && limit.Before(deadline) {
			deadline = limit
		}
		if err := http.NewResponseController(r.w).SetWriteDeadline(deadline); err != nil {
			return err
		}
		if _, err := r.w.Write(rest[:min(piece, len(rest))]); err != nil {
			return err
		}
	}
	r.held = r.held[:0]
	return nil
}
