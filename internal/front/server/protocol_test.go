package server

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"testing"
)

// large asks for an answer of more than heldBytes.
const large = "timeline?every=1&to=25000"

// sendRaw writes a request as it stands, which the usual client would refuse to do.
func sendRaw(t *testing.T, address, protocol, rest string) reply {
	t.Helper()
	target, err := url.Parse(address)
	must(t, err)
	conn, err := net.Dial("tcp", target.Host)
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	_, err = fmt.Fprintf(conn, "GET %s %s\r\nHost: localhost\r\n%s", target.RequestURI(), protocol, rest)
	must(t, err)
	response, err := http.ReadResponse(bufio.NewReader(conn), &http.Request{URL: target})
	must(t, err)
	body, err := io.ReadAll(response.Body)
	must(t, err)
	return reply{response, string(body)}
}

func TestBodyThatNeverComes(t *testing.T) {
	s := testServer(t, newStore(t, 5))
	s.TimeLimit = short
	api := start(t, s.routes())
	for _, rest := range []string{
		"Content-Length: 1\r\n\r\n",
		"Content-Length: 9\r\n\r\nhalf",
		"Transfer-Encoding: chunked\r\n\r\n",
	} {
		for _, route := range []string{endless, "nowhere"} {
			sendRaw(t, api+route, "HTTP/1.1", rest).expect(t, http.StatusRequestTimeout, "body")
		}
	}
	if len(s.turns) > 0 {
		t.Error("a turn is still taken")
	}
}

func TestBodyThatComesIsIgnored(t *testing.T) {
	api := start(t, testServer(t, newStore(t, 5)).routes())
	sendRaw(t, api+"edges", "HTTP/1.1", "Content-Length: 2\r\n\r\n{}").expect(t, http.StatusOK, `"time":4`)
}

func TestOldProtocolGetsAllOrAnError(t *testing.T) {
	s := testServer(t, newStore(t, 5))
	api := start(t, s.routes())
	want, got := get(t, api+large), sendRaw(t, api+large, "HTTP/1.0", "\r\n")
	if len(want.body) <= heldBytes || got.body != want.body || got.ContentLength != int64(len(want.body)) {
		t.Errorf("got %d bytes, announced as %d; want %d", len(got.body), got.ContentLength, len(want.body))
	}
	hasty := *s
	hasty.TimeLimit = 10 * short
	sendRaw(t, start(t, hasty.routes())+endless, "HTTP/1.0", "\r\n").expect(t, http.StatusGatewayTimeout, "limit")
}
