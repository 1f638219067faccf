// Release builds kdelta for Linux, macOS and Windows on amd64 and arm64, and packs each with the manual and the
// licences. Run it from the top of the repository:
//
//	go run ./internal/cmd/release [-dir dist] VERSION
//
// The same commit and Go version give the same bytes.
package main

import (
	"crypto/sha256"
	"errors"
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
	dir := flag.String("dir", "dist", "the folder for the archives")
	if flag.Parse(); flag.NArg() != 1 || !regexp.MustCompile(`^v[\w.+-]+$`).MatchString(flag.Arg(0)) {
		log.Fatal("usage: go run ./internal/cmd/release [-dir dist] VERSION, such as v0.1.0")
	}
	if err := release(*dir, flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func release(dir, version string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	checksums := ""
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, arch := range []string{"amd64", "arm64"} {
			files, err := target{system, arch}.contents(dir, version)
			if err != nil {
				return err
			}
			folder, extension, pack := strings.Join([]string{"kdelta", version, system, arch}, "_"), ".tar.gz", packTar
			if system == "windows" {
				extension, pack = ".zip", packZip
			}
			archive, err := pack(folder, files)
			if err == nil {
				err = os.WriteFile(filepath.Join(dir, folder+extension), archive, 0o666)
			}
			if err != nil {
				return err
			}
			checksums += fmt.Sprintf("%x  %s\n", sha256.Sum256(archive), folder+extension)
		}
	}
	fmt.Print(checksums)
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), []byte(checksums), 0o666)
}

type target struct{ system, arch string }

func (t target) goCommand(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.system, "GOARCH="+t.arch), os.Stderr
	out, err := cmd.Output()
	return string(out), err
}

// contents compiles the command in a scratch folder, and returns it with all else that goes into its archive.
func (t target) contents(scratch, version string) (files []file, err error) {
	add := func(name, path string, mode fs.FileMode) error {
		data, err := os.ReadFile(path)
		files = append(files, file{name, data, mode})
		return err
	}
	name, binary := "kdelta", filepath.Join(scratch, "kdelta.partial")
	if t.system == "windows" {
		name += ".exe"
	}
	if _, err := t.goCommand("build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -X main.release="+version, "-o", binary, "./cmd/kdelta"); err != nil {
		return nil, err
	}
	err = errors.Join(add(name, binary, 0o755), os.Remove(binary), add("README.md", "README.md", 0o644), add("LICENSE", "LICENSE", 0o644),
		fs.WalkDir(os.DirFS("."), "docs", func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			return add(path, path, 0o644)
		}))
	if err != nil {
		return nil, err
	}

	// The licences of the linked modules ask to travel with the binary.
	modules, err := t.goCommand("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{else}}go {{.Root}}{{end}}", "./cmd/kdelta")
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(modules))) {
		module, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if !entry.IsDir() && regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`).MatchString(entry.Name()) {
				err = errors.Join(err, add("licenses/"+module+"/"+entry.Name(), filepath.Join(dir, entry.Name()), 0o644))
			}
		}
	}
	return files, err
}
