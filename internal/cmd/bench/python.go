package main

import (
	"fmt"
	"os"
	"os/exec"
)

// fromPython measures what the Python package adds to the command. It leaves out the start of Python and its imports,
// which a notebook pays once.
func fromPython(l *lab) {
	if _, err := exec.LookPath("python3"); err != nil {
		fmt.Println("\nSkipped: install Python 3.11 or later.")
		return
	}
	python := l.path("python-venv/bin/python")
	if _, err := os.Stat(python); err != nil {
		execute("python3", "-m", "venv", l.path("python-venv"))
	}
	execute(python, "-m", "pip", "install", "--quiet", "--no-compile", "pandas", "pyarrow")

	n := l.network("ledger", 10)
	times := execute("env", "KDELTA_BINARY="+l.path("kdelta"), "PYTHONPATH=python/src",
		python, "internal/cmd/bench/python/frames.py", l.text(n), l.path("stores"), l.runs).stdout

	heading("Work | The command | Python | Ratio | Added")
	for _, work := range []struct{ name, title string }{
		{"numbers", fmt.Sprint("ingest ", n, " with numbers for ids: Parquet file, pandas frame")},
		{"text", "the same with text for ids"},
		{"question", "the first 100 edges"},
	} {
		alone := seconds(figure(times, work.name+"-command"))
		driven := seconds(figure(times, work.name+"-python"))
		row(work.title, alone, driven, ratio(driven/alone), driven-alone)
	}
}
