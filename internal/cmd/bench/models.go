package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// otherModels times the cases of the paper's Table 5, with a snapshot for each second. kdelta's figures are those of a
// whole process that writes every member of every set.
func otherModels(l *lab) {
	folder := os.Getenv("KDELTA_DATA")
	if folder == "" {
		fmt.Println("\nSkipped: set KDELTA_DATA to the folder of real networks.")
		return
	}
	const lasting = "lasting --length 60 -k 2"
	python := l.installTGLib()
	heading("Network | Model | Rows | Time | Memory | TGLib")
	for _, network := range []struct{ name, file string }{{"FacebookMsg", "CollegeMsg.txt.gz"}, {"AskUbuntu", "sx-askubuntu-a2q.txt.gz"}} {
		store := l.store(filepath.Join(folder, network.file))
		for _, model := range []string{
			"span-core", "span-truss", "pseudocore --order 8", "pseudocore --order 16", "pseudocore --order 32",
			lasting, "dense --length 3 --density 3",
		} {
			args := []any{"model", store, "--name"}
			for word := range strings.FieldsSeq(model) {
				args = append(args, word)
			}
			ours := l.repeat(func() result { return l.kdelta(args...) })
			theirs := ""
			if model == lasting && python != "" {
				theirs = l.lastingInTGLib(python, store)
			}
			memory := ours.memory.String()
			if ours.memory == 0 {
				memory = "too brief to measure"
			}
			row(network.name, "`"+model+"`", strings.Count(ours.stdout, "\n")-1, ours.time, memory, theirs)
		}
	}
	if python == "" {
		fmt.Println("\nTGLib was skipped: it needs python3 with venv, and the package temporalgraphlib from PyPI.")
	}
}

// installTGLib returns the Python of a virtual environment that has TGLib, or "" if there can be none.
func (l *lab) installTGLib() (python string) {
	environment := l.path("tglib")
	python = filepath.Join(environment, "bin", "python")
	if exec.Command("python3", "-m", "venv", environment).Run() != nil {
		return ""
	}
	if exec.Command(python, "-m", "pip", "install", "temporalgraphlib==1.7.1").Run() != nil {
		return ""
	}
	return python
}

// lastingInTGLib runs the only one of these models that TGLib has. Its time leaves out reading the file. It skips
// empty snapshots, so its answer need not be kdelta's.
func (l *lab) lastingInTGLib(python, store string) string {
	_, rows, _ := strings.Cut(l.kdelta("edges", store).stdout, "\n")
	text := l.path("stores/tglib.txt")
	check(os.WriteFile(text, []byte(strings.ReplaceAll(rows, ",", " ")), 0o666))
	r := execute(python, "internal/cmd/bench/tglib/lasting.py", text, 60, 2)
	return fmt.Sprintf("%s, %s, %v nodes", seconds(figure(r.stdout, "seconds")), r.memory, figure(r.stdout, "nodes"))
}
