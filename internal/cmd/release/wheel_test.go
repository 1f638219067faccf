package main

import (
	"archive/zip"
	"bytes"
	"flag"
	"io/fs"
	"slices"
	"testing"
)

var withPip = flag.Bool("pip", false, "also pack wheels, for which pip installs the build back end")

func TestPythonVersion(t *testing.T) {
	for version, want := range map[string]string{
		"v0.2.0": "0.2.0", "v1.2.0-rc.1": "1.2.0rc1", "v1.2.0-beta2": "1.2.0b2", "v0.0.0-ci": "0.0.0+ci", "v1.0.0+Lab-3": "1.0.0+lab.3",
	} {
		if got := pythonVersion(version); got != want {
			t.Errorf("%s: got %s, want %s", version, got, want)
		}
	}
}

func TestEveryTargetHasItsOwnWheel(t *testing.T) {
	var got []string
	for _, target := range targets {
		got = append(got, target.wheelName("v0.2.0"))
	}
	want := []string{
		"kdelta-0.2.0-py3-none-manylinux_2_17_x86_64.musllinux_1_1_x86_64.whl",
		"kdelta-0.2.0-py3-none-manylinux_2_17_aarch64.musllinux_1_1_aarch64.whl",
		"kdelta-0.2.0-py3-none-macosx_12_0_x86_64.whl",
		"kdelta-0.2.0-py3-none-macosx_12_0_arm64.whl",
		"kdelta-0.2.0-py3-none-win_amd64.whl",
		"kdelta-0.2.0-py3-none-win_arm64.whl",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestWheelHoldsTheCommandAsAScript(t *testing.T) {
	if !*withPip {
		t.Skip("it needs -pip")
	}
	t.Chdir("../../..")
	for target, command := range map[target]string{{"linux", "arm64"}: "kdelta", {"windows", "amd64"}: "kdelta.exe"} {
		data, err := target.packWheel("v0.0.0-ci", []file{{command, []byte("\x00binary"), 0o755}, {"licenses/go/LICENSE", []byte("terms"), 0o644}})
		if err != nil {
			t.Fatal(err)
		}
		wheel, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			t.Fatal(err)
		}
		if info, err := fs.Stat(wheel, "kdelta-0.0.0+ci.data/scripts/"+command); err != nil || info.Mode()&0o100 == 0 {
			t.Errorf("%v: the command is missing or cannot be run: %v", target, err)
		}
		for _, name := range []string{"kdelta/py.typed", "kdelta-0.0.0+ci.dist-info/extra_metadata/licenses/go/LICENSE"} {
			if _, err := fs.Stat(wheel, name); err != nil {
				t.Errorf("%v: %v", target, err)
			}
		}
	}
}
