// Package explorer holds the page on which one chooses k, Δ and an interval by eye.
//
// The page is plain HTML, CSS and ES modules, served as they are written. It gets its figures from /api/v1/, as any
// other client would. The files beside this one only check its scripts; .ci/web runs them.
package explorer

import (
	"embed"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path"
)

//go:embed page
var files embed.FS

// Handler serves the page for the store in a file. Name stands for that file in the commands that the page shows.
func Handler(file, name string) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, req *http.Request) { serveFile(w, req, "index.html") })
	mux.HandleFunc("/explorer/{name}", func(w http.ResponseWriter, req *http.Request) { serveFile(w, req, req.PathValue("name")) })
	mux.HandleFunc("/explorer/store", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(map[string]string{"name": name, "stamp": stamp(file)}) // fails only if the client has gone
	})
	return mux
}

// serveFile knows the types itself, since those of the system can be wrong for scripts.
func serveFile(w http.ResponseWriter, req *http.Request, name string) {
	types := map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
	data, err := files.ReadFile("page/" + name)
	if err != nil {
		http.NotFound(w, req)
		return
	}
	w.Header().Set("Content-Type", types[path.Ext(name)]+"; charset=utf-8")
	_, _ = w.Write(data) // fails only if the client has gone
}

// stamp changes whenever the store does. It takes no lock, so the page can keep asking without being in a writer's way.
func stamp(file string) string {
	info, err := os.Stat(file)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%x-%x", info.Size(), info.ModTime().UnixNano())
}
