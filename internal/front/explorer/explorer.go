// Package explorer holds the page on which one chooses k, Δ and an interval by eye.
//
// The page is plain HTML, CSS and ES modules, served as they are written. It gets its figures from /api/v1/, as any
// other client would. The files beside this one only check its scripts; .ci/web runs them.
package explorer

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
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
	if name == "index.html" {
		data = bytes.Replace(data, []byte("<!-- modules -->"), preloads(), 1)
	}
	w.Header().Set("Content-Type", types[path.Ext(name)]+"; charset=utf-8")
	_, _ = w.Write(data) // fails only if the client has gone
}

// preloads returns links that let the browser fetch all scripts at once, instead of each when another imports it.
func preloads() []byte {
	scripts, _ := fs.Glob(files, "page/*.js") // fails only for a malformed pattern
	var links []byte
	for _, script := range scripts {
		links = fmt.Appendf(links, `<link rel="modulepreload" href="explorer/%s">`, path.Base(script))
	}
	return links
}

// stamp changes whenever the store does. It takes no lock, so the page can keep asking without being in a writer's way.
func stamp(file string) string {
	info, err := os.Stat(file)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%x-%x", info.Size(), info.ModTime().UnixNano())
}
