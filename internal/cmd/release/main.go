// Release builds kdelta for Linux, macOS and Windows on amd64 and arm64. It packs each build into an archive, with the
// manual and the licences, and into a Python wheel. It needs python3 with pip. Run it from the top of the repository:
//
//	go run ./internal/cmd/release [-dir dist] VERSION
//
// The same commit and the same versions of Go and Hatchling give the same bytes.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	dir := flag.String("dir", "dist", "the folder for the archives and the wheels")
	flag.Parse()
	if flag.NArg() != 1 || !releaseVersion.MatchString(flag.Arg(0)) {
		log.Fatal("usage: go run ./internal/cmd/release [-dir dist] VERSION, such as v0.1.0")
	}
	if err := release(*dir, flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

type target struct{ system, arch string }

var targets = []target{
	{"linux", "amd64"}, {"linux", "arm64"}, {"darwin", "amd64"}, {"darwin", "arm64"}, {"windows", "amd64"}, {"windows", "arm64"},
}

func release(dir, version string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	checksums := ""
	for _, t := range targets {
		packed, err := t.pack(dir, version)
		if err != nil {
			return err
		}
		for _, f := range packed {
			if err := os.WriteFile(filepath.Join(dir, f.name), f.data, f.mode); err != nil {
				return err
			}
			checksums += fmt.Sprintf("%x  %s\n", sha256.Sum256(f.data), f.name)
		}
	}
	fmt.Print(checksums)
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), []byte(checksums), 0o666)
}

// pack returns a target's archive and its wheel.
func (t target) pack(scratch, version string) ([]file, error) {
	files, err := t.contents(scratch, version)
	if err != nil {
		return nil, err
	}
	folder := strings.Join([]string{"kdelta", version, t.system, t.arch}, "_")
	extension, packArchive := ".tar.gz", packTar
	if t.system == "windows" {
		extension, packArchive = ".zip", packZip
	}
	archive, err := packArchive(folder, files)
	if err != nil {
		return nil, err
	}
	wheel, err := t.packWheel(version, files)
	if err != nil {
		return nil, err
	}
	return []file{{folder + extension, archive, 0o666}, {t.wheelName(version), wheel, 0o666}}, nil
}

func (t target) goCommand(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.system, "GOARCH="+t.arch)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	return string(out), err
}

// contents returns the command with all else that goes into its archive.
func (t target) contents(scratch, version string) ([]file, error) {
	command, err := t.compile(scratch, version)
	if err != nil {
		return nil, err
	}
	documents, err := readDocuments()
	if err != nil {
		return nil, err
	}
	licences, err := t.readLicences()
	return slices.Concat([]file{command}, documents, licences), err
}

// compile builds the command in a scratch folder.
func (t target) compile(scratch, version string) (file, error) {
	name := "kdelta"
	if t.system == "windows" {
		name += ".exe"
	}
	binary := filepath.Join(scratch, "kdelta.partial")
	if _, err := t.goCommand("build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -X main.release="+version, "-o", binary, "./cmd/kdelta"); err != nil {
		return file{}, err
	}
	data, err := os.ReadFile(binary)
	if err != nil {
		return file{}, err
	}
	return file{name, data, 0o755}, os.Remove(binary)
}

// readDocuments returns the README, the licence, and the manual with the notebook that it links to.
func readDocuments() (files []file, err error) {
	add := func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		files = append(files, file{path, data, 0o644})
		return err
	}
	for _, root := range []string{"README.md", "LICENSE", "docs", "python/examples/groups.ipynb"} {
		if err := fs.WalkDir(os.DirFS("."), root, add); err != nil {
			return nil, err
		}
	}
	return files, nil
}

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

// readLicences returns the licences of Go and of the linked modules, which ask to travel with the binary.
func (t target) readLicences() (files []file, err error) {
	const pathAndFolder = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{else}}go {{.Root}}{{end}}"
	modules, err := t.goCommand("list", "-deps", "-f", pathAndFolder, "./cmd/kdelta")
	if err != nil {
		return nil, err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(modules))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		entries, _ := os.ReadDir(dir) // kdelta's own packages give no folder
		for _, entry := range entries {
			if entry.IsDir() || !licenceName.MatchString(entry.Name()) {
				continue
			}
			data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			files = append(files, file{"licenses/" + module + "/" + entry.Name(), data, 0o644})
		}
	}
	return files, nil
}
