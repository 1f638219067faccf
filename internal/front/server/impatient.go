package server

import (
	"io"
	"net/http"
	"time"
)

// bodyWait is how long a request's body may take to arrive. No route reads one.
const bodyWait = time.Second

// impatient keeps a silent client from holding any request open.
//
// Before its first large write, net/http waits without a deadline for whatever body the request announced. By then an
// answer would hold its turn and the store, so the body is read and dropped here.
func (s *server) impatient(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		// Setting a deadline fails only on a connection that is closed, and then so does all that follows.
		connection := http.NewResponseController(w)
		_ = connection.SetWriteDeadline(time.Now().Add(bodyWait + s.TimeLimit + s.stall))
		if req.ContentLength != 0 {
			_ = connection.SetReadDeadline(time.Now().Add(min(bodyWait, s.TimeLimit)))
			if _, err := io.Copy(io.Discard, req.Body); err != nil {
				w.Header().Set("Connection", "close")
				refuse(w, http.StatusRequestTimeout, "the request announced a body that did not arrive; no route needs one")
				return
			}
			_ = connection.SetReadDeadline(time.Time{})
		}
		next.ServeHTTP(w, req)
	})
}
