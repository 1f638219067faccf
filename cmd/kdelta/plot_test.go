package main

import (
	"bytes"
	"strings"
	"testing"
)

func TestPlotRefusesATerminal(t *testing.T) {
	var stdout, stderr bytes.Buffer
	status := runHere(t.Context(), nil, &stdout, &stderr, 80, "plot", "g.db", "--delta", "5", "--format", "png")
	if status != wrongUsage || stdout.Len() > 0 || !strings.Contains(stderr.String(), "not for a terminal: give -o") {
		t.Errorf("got status %d, %d bytes and %q", status, stdout.Len(), &stderr)
	}
}
