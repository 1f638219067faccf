package server

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

// guarded passes a request through the guard, as if it had reached the machine at 192.0.2.1.
func guarded(t *testing.T, method, host string, header http.Header) *httptest.ResponseRecorder {
	ctx := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1)})
	req, w := httptest.NewRequestWithContext(ctx, method, "/", nil), httptest.NewRecorder()
	req.Host, req.Header = host, header
	guard([]string{"Lab.example", ""}, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(w, req)
	return w
}

func TestHost(t *testing.T) {
	for want, hosts := range map[int][]string{
		http.StatusOK:        {"localhost", "LocalHost:9", "127.0.0.1:8437", "[::1]:8437", "192.0.2.1:80", "lab.example:8437"},
		http.StatusForbidden: {"", "other.example", "localhost.other.example", "127.0.0.1.other.example:80", "192.0.2.2", "a.lab.example"},
	} {
		for _, host := range hosts {
			if got := guarded(t, http.MethodGet, host, nil).Code; got != want {
				t.Errorf("Host %q: got %d, want %d", host, got, want)
			}
		}
	}
	api := start(t, testServer(t, newStore(t, 1)).routes())
	for _, url := range []string{api + "info", strings.TrimSuffix(api, prefix)} {
		get(t, url, func(req *http.Request) { req.Host = "other.example" }).expect(t, http.StatusForbidden, "--allow-host")
	}
}

func TestOtherSitesMayOnlyLink(t *testing.T) {
	for fetch, want := range map[[2]string]int{
		{"same-origin", "empty"}:   http.StatusOK,
		{"cross-site", "document"}: http.StatusOK,
		{"cross-site", "empty"}:    http.StatusForbidden,
		{"same-site", "image"}:     http.StatusForbidden,
	} {
		header := http.Header{"Sec-Fetch-Site": {fetch[0]}, "Sec-Fetch-Dest": {fetch[1]}}
		if got := guarded(t, http.MethodGet, "localhost", header).Code; got != want {
			t.Errorf("%v: got %d, want %d", fetch, got, want)
		}
	}
}

func TestMethodsAndPolicy(t *testing.T) {
	for _, method := range []string{"GET", "HEAD", "POST", "PUT", "DELETE", "PATCH", "OPTIONS"} {
		w := guarded(t, method, "localhost", nil)
		if reads := method == "GET" || method == "HEAD"; (w.Code == http.StatusMethodNotAllowed) == reads {
			t.Errorf("%s: got %d", method, w.Code)
		}
		got := w.Header().Get("Content-Security-Policy")
		if !strings.HasPrefix(got, "default-src 'none';") || strings.Contains(got, "unsafe") || strings.ContainsAny(got, "*:") {
			t.Errorf("%s: the policy is %q", method, got)
		}
	}
}
