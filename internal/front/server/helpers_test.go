package server

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/kdelta-db/kdelta/index"
	"github.com/kdelta-db/kdelta/internal/testkit/storetest"
	"github.com/kdelta-db/kdelta/store"
)

// endless asks for more windows than anyone could wait for.
const endless = "timeline?every=1&to=1e18"

var must = storetest.Must

// newStore returns the path of a closed store of many tiny segments, in which four nodes meet at the times from 0 on.
func newStore(t *testing.T, edges int) string {
	t.Helper()
	path := storetest.Path(t)
	addEdges(t, path, 0, edges)
	return path
}

func addEdges(t *testing.T, path string, from, n int) {
	t.Helper()
	db := storetest.Open(t, path, store.Options{Mode: store.Create, Wait: time.Minute})
	var edges []index.Edge
	for i := from; i < from+n; i++ {
		edges = append(edges, index.Edge{U: index.Node(i % 4), V: index.Node((i + 1) % 4), T: index.Time(i)})
	}
	storetest.Ingest(t, db, edges)
	must(t, db.Close())
}

func testServer(t *testing.T, path string) *server {
	return newServer(Options{
		Path: path, Name: "test.db", TimeLimit: time.Minute, Requests: 1, Page: http.NotFoundHandler(), Log: func(text string) { t.Log(text) },
	})
}

// start serves until the test ends, and returns what comes before a command's name in a URL.
func start(t *testing.T, h http.Handler) string {
	running := httptest.NewServer(h)
	t.Cleanup(running.Close)
	return running.URL + prefix
}

type reply struct {
	*http.Response
	body string
}

func get(t *testing.T, url string, changes ...func(*http.Request)) reply {
	t.Helper()
	req, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	must(t, err)
	for _, change := range changes {
		change(req)
	}
	response, err := http.DefaultClient.Do(req)
	must(t, err)
	body, err := io.ReadAll(response.Body)
	must(t, err)
	must(t, response.Body.Close())
	return reply{response, string(body)}
}

// expect checks the status, and that the body holds some text. Of a failure, that must be in its JSON message.
func (r reply) expect(t *testing.T, status int, text string) {
	t.Helper()
	failure := struct{ Error string }{r.body}
	if status != http.StatusOK && (json.Unmarshal([]byte(r.body), &failure) != nil || r.Header.Get("Content-Type") != jsonType) {
		t.Errorf("%s: the error is not JSON: %s", r.Request.URL, r.body)
	}
	if r.StatusCode != status || !strings.Contains(failure.Error, text) {
		t.Errorf("%s: got %d %s, want %d with %q", r.Request.URL, r.StatusCode, r.body, status, text)
	}
}
