package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// wheelPlatforms holds the platform tag of each target. A static binary runs with either C library of Linux, and macOS 12
// is the oldest that Go supports.
var wheelPlatforms = map[target]string{
	{"linux", "amd64"}:   "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
	{"linux", "arm64"}:   "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
	{"darwin", "amd64"}:  "macosx_12_0_x86_64",
	{"darwin", "arm64"}:  "macosx_12_0_arm64",
	{"windows", "amd64"}: "win_amd64",
	{"windows", "arm64"}: "win_arm64",
}

var (
	releaseVersion = regexp.MustCompile(`^v(\d+(?:\.\d+)*)(?:[-+]([0-9A-Za-z]+(?:[-+._][0-9A-Za-z]+)*))?$`)
	preRelease     = regexp.MustCompile(`^(alpha|beta|rc)\.?(0|[1-9]\d*)$`)
	preReleaseMark = map[string]string{"alpha": "a", "beta": "b", "rc": "rc"}
	separators     = strings.NewReplacer("-", ".", "+", ".", "_", ".")
)

// pythonVersion writes a version that matches releaseVersion as Python does: v1.2.0-rc.1 is 1.2.0rc1. A suffix that
// Python has no word for becomes a local version, so v0.0.0-ci is 0.0.0+ci.
func pythonVersion(version string) string {
	parts := releaseVersion.FindStringSubmatch(version)
	numbers, suffix := parts[1], strings.ToLower(parts[2])
	if suffix == "" {
		return numbers
	}
	if pre := preRelease.FindStringSubmatch(suffix); pre != nil {
		return numbers + preReleaseMark[pre[1]] + pre[2]
	}
	return numbers + "+" + separators.Replace(suffix)
}

func (t target) wheelName(version string) string {
	return fmt.Sprintf("kdelta-%s-py3-none-%s.whl", pythonVersion(version), wheelPlatforms[t])
}

// packWheel has the Python package's own build back end pack the command and the licences among some files.
func (t target) packWheel(version string, files []file) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "kdelta-wheel-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	contents := filepath.Join(scratch, "contents")
	for _, f := range files {
		isCommand := f.mode&0o100 != 0
		if !isCommand && f.name != "LICENSE" && !strings.HasPrefix(f.name, "licenses/") {
			continue
		}
		path := filepath.Join(contents, f.name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return nil, err
		}
		if err := os.WriteFile(path, f.data, f.mode); err != nil {
			return nil, err
		}
	}

	pip := exec.Command("python3", "-m", "pip", "wheel", "--quiet", "--disable-pip-version-check", "--no-deps", "--wheel-dir", scratch, "./python")
	pip.Env = append(os.Environ(),
		"KDELTA_WHEEL_FILES="+contents, "KDELTA_WHEEL_PLATFORM="+wheelPlatforms[t], "KDELTA_WHEEL_VERSION="+pythonVersion(version))
	pip.Stdout, pip.Stderr = os.Stderr, os.Stderr
	if err := pip.Run(); err != nil {
		return nil, fmt.Errorf("building the wheel for %s/%s, which needs python3 with pip: %w", t.system, t.arch, err)
	}
	return os.ReadFile(filepath.Join(scratch, t.wheelName(version)))
}
