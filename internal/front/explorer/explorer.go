// Package explorer holds the page on which one chooses k, Δ and an interval by eye.
//
// The page is plain HTML, CSS and ES modules, served as they are written. It gets its figures from /api/v1/, as any
// other client would. The files beside this one only check its scripts; .ci/web runs them.
package explorer

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/hex"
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
	version := versionOfFiles()
	page := index(version)
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) { serve(w, "index.html", page) })
	mux.HandleFunc("/explorer/{version}/{name}", func(w http.ResponseWriter, req *http.Request) {
		data, err := files.ReadFile("page/" + req.PathValue("name"))
		if err != nil || req.PathValue("version") != version {
			http.NotFound(w, req)
			return
		}
		w.Header().Set("Cache-Control", "max-age=31536000, immutable") // these files hold nothing of the store
		serve(w, req.PathValue("name"), data)
	})
	mux.HandleFunc("/explorer/store", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(map[string]string{"name": name, "stamp": stamp(file)}) // fails only if the client has gone
	})
	return mux
}

// serve knows the types itself, since those of the system can be wrong for scripts.
func serve(w http.ResponseWriter, name string, data []byte) {
	types := map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
	w.Header().Set("Content-Type", types[path.Ext(name)]+"; charset=utf-8")
	_, _ = w.Write(data) // fails only if the client has gone
}

// versionOfFiles returns a hash of the page's files. It is part of their addresses, so a browser can keep them.
func versionOfFiles() string {
	hash := sha256.New()
	names, _ := fs.Glob(files, "page/*") // fails only for a malformed pattern
	for _, name := range names {
		data, _ := files.ReadFile(name) // they are embedded
		hash.Write(data)
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// index returns the page, with the version in the address of each of its files.
func index(version string) []byte {
	page, _ := files.ReadFile("page/index.html") // it is embedded
	page = bytes.Replace(page, []byte("<!-- modules -->"), preloads(), 1)
	return bytes.ReplaceAll(page, []byte(`"explorer/`), []byte(`"explorer/`+version+"/"))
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
