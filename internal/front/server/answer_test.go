package server

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBadInput(t *testing.T) {
	api := start(t, testServer(t, newStore(t, 20)).routes())
	for question, want := range map[string]string{
		"edges?delta=soon":              "delta: ",
		"edges?delta=3h":                "no unit",
		"edges?delta=1&delta=2":         "only once",
		"edges?delta=":                  "empty",
		"edges?delta=%zz":               "malformed",
		"edges?delta=1;k=2":             "malformed",
		"edges?delta=2&k=-1":            "k: ",
		"edges?k=2":                     "delta is missing",
		"edges?from=9&to=3":             "after it ends",
		"edges?node=nobody":             "no such node",
		"edges?delta=2&component=99":    "no such component",
		"edges?tz=../../etc/passwd":     "tz: ",
		"edges?limit=1e3":               "limit: ",
		"edges?output=out.csv":          "no parameter",
		"edges?o=out.csv":               "no parameter",
		"edges?memory=1TB":              "no parameter",
		"edges?format=table":            "format: ",
		"nodes?format=gexf":             "format: ",
		"static?format=gexf":            "only edges",
		"components":                    "delta is missing",
		"components?delta=2&by=label":   "no such kept column",
		"components?delta=2&sort=width": "sort: ",
		"timeline":                      "every is missing",
		"activity?bins=0":               "bins: ",
		"info?delta=2":                  "no parameter",
	} {
		got := get(t, api+question)
		if got.expect(t, http.StatusBadRequest, want); got.Header.Get("Content-Disposition") != "" {
			t.Errorf("%s: an error comes as a download", question)
		}
	}
	get(t, api+"ingest").expect(t, http.StatusNotFound, descriptionName)
	get(t, start(t, testServer(t, newStore(t, 1)).routes())+"edges?delta=p50").expect(t, http.StatusBadRequest, "no gaps")
}

func TestDownload(t *testing.T) {
	got := get(t, start(t, testServer(t, newStore(t, 2)).routes())+"edges?format=csv")
	got.expect(t, http.StatusOK, "source,target,time\n0,1,0\n1,2,1\n")
	if h := got.Header; h.Get("Content-Disposition") != "attachment; filename=edges.csv" || !strings.HasPrefix(h.Get("Content-Type"), "text/csv") {
		t.Errorf("the header is %v", h)
	}
}

func TestNotes(t *testing.T) {
	notes := get(t, start(t, testServer(t, newStore(t, 20)).routes())+"shells?delta=p50").Header.Values(noteHeader)
	if len(notes) != 2 || strings.ContainsAny(notes[1], ",Δ") {
		t.Fatalf("got the notes %q", notes)
	}
	if note, err := url.PathUnescape(notes[1]); err != nil || !strings.HasSuffix(note, "kdelta decompose test.db --delta 1") {
		t.Errorf("got %q, %v", note, err)
	}
}

func TestLateNoteIsTrailer(t *testing.T) {
	got := get(t, start(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		out := &response{ctx: req.Context(), w: w, stall: newServer(Options{}).stall, header: http.Header{}}
		out.note("early")
		for _, n := range []int{heldBytes - 1, 1, 1} {
			_, _ = out.Write(make([]byte, n))
		}
		out.note("late")
		_ = out.finish()
	})))
	if len(got.body) != heldBytes+1 || got.Header.Get(noteHeader) != "early" || got.Trailer.Get(noteHeader) != "late" {
		t.Errorf("got %d bytes, the header %v and the trailer %v", len(got.body), got.Header, got.Trailer)
	}
}

func TestFailureDoesNotNameFile(t *testing.T) {
	path := newStore(t, 20)
	s, log := testServer(t, path), make(chan string, 1)
	s.Log = func(text string) { log <- text }
	api := start(t, s.routes())
	fails := func(want string) {
		t.Helper()
		got := get(t, api+"edges")
		if got.expect(t, http.StatusInternalServerError, want); strings.Contains(got.body, filepath.Base(path)) {
			t.Errorf("the client is told %s", got.body)
		}
		if len(log) == 0 || !strings.Contains(<-log, path) {
			t.Error("the log does not name the file")
		}
	}
	must(t, os.Truncate(path, 9000))
	fails("damaged")
	must(t, os.Remove(path))
	fails("gone")
	if _, err := os.Stat(path); err == nil {
		t.Error("a request created the store")
	}
}
