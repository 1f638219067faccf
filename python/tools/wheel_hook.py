"""Puts the kdelta command into the wheel, among the scripts that an installer puts on the PATH.

The release command has compiled it already. It sets KDELTA_WHEEL_FILES to a folder with the command and the licences,
and KDELTA_WHEEL_PLATFORM to the wheel's platform tag. Without those, the hook compiles the command for this machine.
"""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CommandHook(BuildHookInterface):
    scratch: tempfile.TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if "KDELTA_WHEEL_FILES" in os.environ:
            folder = Path(os.environ["KDELTA_WHEEL_FILES"])
            platform = os.environ["KDELTA_WHEEL_PLATFORM"]
        else:
            self.scratch = tempfile.TemporaryDirectory()
            folder = Path(self.scratch.name)
            platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            compile_command(Path(self.root).parent, folder)

        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform}"
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder).as_posix()
            if name in ("kdelta", "kdelta.exe"):
                build_data["shared_scripts"][str(path)] = name
            elif path.is_file():
                build_data["extra_metadata"][str(path)] = name

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.scratch is not None:
            self.scratch.cleanup()


def compile_command(repository: Path, folder: Path) -> None:
    """Write the command and its licence into a folder."""
    if not (repository / "go.mod").is_file():
        raise RuntimeError("kdelta builds only within its repository: install a wheel, a checkout or a git URL")
    if shutil.which("go") is None:
        raise RuntimeError("building kdelta needs Go on the PATH; the wheels of a release do not")
    subprocess.run(
        ["go", "build", "-trimpath", "-ldflags=-s -w", "-o", f"{folder}{os.sep}", "./cmd/kdelta"],
        cwd=repository,
        env={"CGO_ENABLED": "0", **os.environ},
        check=True,
    )
    shutil.copy(repository / "LICENSE", folder)
