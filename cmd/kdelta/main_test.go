package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"kdelta": main}) }

// TestScripts runs the real command through the files in testdata/script. Each starts with the paper's twelve edges in
// example.txt. "fails N ARGS" runs kdelta, and expects exit status N with one line of error.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return copyFile("../../docs/example.txt", env.WorkDir)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"fails": fails},
	})
}

func fails(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec("kdelta", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
	var lines []string
	for line := range strings.Lines(ts.ReadFile("stderr")) {
		if !strings.HasPrefix(line, "note: ") {
			lines = append(lines, line)
		}
	}
	if len(lines) != 1 || !strings.HasPrefix(lines[0], "kdelta: ") {
		ts.Fatalf("want one line of error, got %q", lines)
	}
}

// runHere runs a command line within the test's process, as on a terminal of some width, and returns its status.
func runHere(ctx context.Context, stdin io.Reader, stdout, stderr io.Writer, width int, args ...string) int {
	c := newConsole(stdin, stdout, stderr)
	c.width = width
	return c.exit(run(ctx, c, args))
}

// succeed runs a command line that must work, and returns its data.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := runHere(t.Context(), nil, &stdout, &stderr, 0, args...); status != success {
		t.Fatalf("kdelta %s: status %d: %s", strings.Join(args, " "), status, &stderr)
	}
	return stdout.String()
}
