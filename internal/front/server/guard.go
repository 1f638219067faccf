package server

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// policy lets the page load its own files and nothing else, and keeps it from turning any text into markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// guard lets only reading requests through, and none that another site's page could have made.
func guard(hosts []string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("Cache-Control", "no-store")
		switch {
		case !isOwnHost(req, hosts):
			refuse(w, http.StatusForbidden, "the Host header names another server; --allow-host accepts a name")
		case isFromOtherSite(req):
			refuse(w, http.StatusForbidden, "pages of other sites may link to this server, and no more")
		case req.Method != http.MethodGet && req.Method != http.MethodHead:
			h.Set("Allow", "GET, HEAD")
			refuse(w, http.StatusMethodNotAllowed, "this server only reads: use GET")
		default:
			next.ServeHTTP(w, req)
		}
	})
}

// isOwnHost defeats DNS rebinding, in which another site points its own name at this server. The port does not count,
// since a tunnel changes it.
func isOwnHost(req *http.Request, hosts []string) bool {
	name := hostname(req.Host)
	if name == "localhost" || (name != "" && slices.ContainsFunc(hosts, func(host string) bool { return hostname(host) == name })) {
		return true
	}
	ip, err := netip.ParseAddr(name)
	reached, _ := req.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return err == nil && (ip.IsLoopback() || ip.Unmap() == reached.AddrPort().Addr().Unmap())
}

func hostname(host string) string { return strings.ToLower((&url.URL{Host: host}).Hostname()) }

// isFromOtherSite relies on headers that browsers add, and that pages cannot change.
func isFromOtherSite(req *http.Request) bool {
	site := req.Header.Get("Sec-Fetch-Site")
	return (site == "cross-site" || site == "same-site") && req.Header.Get("Sec-Fetch-Dest") != "document"
}
