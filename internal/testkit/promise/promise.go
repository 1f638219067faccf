// Package promise lets tests hold what releases have promised: exported names, flags, columns and routes.
package promise

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// Hold compares what is offered, one thing to a line, with the record in a file. With KDELTA_RECORD=1 it adds what is
// new to the record. It never takes anything out, since a promise is for good.
func Hold(t testing.TB, path string, offered []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range recorded {
		if !slices.Contains(offered, line) {
			t.Errorf("%s promises what is gone or changed: %s", path, line)
		}
	}
	if os.Getenv("KDELTA_RECORD") != "" {
		all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(recorded, offered))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range offered {
		if !slices.Contains(recorded, line) {
			t.Errorf("not in %s; if it is to stay for good, run the test with KDELTA_RECORD=1: %s", path, line)
		}
	}
}
