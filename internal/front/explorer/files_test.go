package explorer_test

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/kdelta-db/kdelta/internal/front/explorer"
)

func TestABrowserMayKeepOnlyTheFilesOfThisVersion(t *testing.T) {
	handler := explorer.Handler("absent.db", "absent.db")
	get := func(path string) (status int, mayKeep bool, body string) {
		w := httptest.NewRecorder()
		handler.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
		return w.Code, strings.Contains(w.Header().Get("Cache-Control"), "immutable"), w.Body.String()
	}
	_, _, page := get("/")
	links := regexp.MustCompile(`"(explorer/[^"]+)"`).FindAllStringSubmatch(page, -1)
	if len(links) == 0 {
		t.Fatal("the page names no file")
	}
	for _, link := range links {
		if status, mayKeep, _ := get("/" + link[1]); status != http.StatusOK || !mayKeep {
			t.Errorf("%s: status %d; may be kept: %t", link[1], status, mayKeep)
		}
	}
	for path, want := range map[string]int{"/": http.StatusOK, "/explorer/store": http.StatusOK, "/explorer/other/main.js": http.StatusNotFound} {
		if status, mayKeep, _ := get(path); status != want || mayKeep {
			t.Errorf("%s: status %d; may be kept: %t", path, status, mayKeep)
		}
	}
}
