package server

import (
	"net"
	"testing"
)

func TestTakenPort(t *testing.T) {
	first, err := Listen("0", false)
	must(t, err)
	defer func() { must(t, first.Close()) }()
	if _, err := Listen(first.Addr().String(), false); err == nil {
		t.Error("a port that was asked for is taken, and that is no error")
	}
	second, err := Listen(first.Addr().String(), true)
	must(t, err)
	defer func() { must(t, second.Close()) }()
	if first.Exposed() || second.Exposed() || first.URL() == second.URL() {
		t.Errorf("got %s and %s", first.Addr(), second.Addr())
	}
}

// at is a listener in name only.
type at struct {
	net.Listener
	ip string
}

func (a at) Addr() net.Addr { return &net.TCPAddr{IP: net.ParseIP(a.ip), Port: 80} }

func TestExposed(t *testing.T) {
	for ip, url := range map[string]string{"::": "http://127.0.0.1:80/", "192.0.2.1": "http://192.0.2.1:80/", "::1": "http://[::1]:80/"} {
		if l := (Listener{at{ip: ip}}); l.URL() != url || l.Exposed() != (ip != "::1") {
			t.Errorf("%s: got %s, and exposed is %t", ip, l.URL(), l.Exposed())
		}
	}
}
