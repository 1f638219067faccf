"""Runs the command. cmd/kdelta/driver.go describes how the two talk."""

from __future__ import annotations

import contextlib
import functools
import json
import logging
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import IO, Any

from ._errors import CLASSES, Error, InvalidError, MissingFileError, NoColumnError, NoNodeError
from ._progress import Progress

log = logging.getLogger("kdelta")

STOP_SECONDS = 10  # the command gives itself 5 to clean up

SHELL_APOSTROPHE = r"'\''"
QUOTED_TWICE = re.compile(r"""(?<=\w=)"'(.*?)'["]""")


@functools.cache
def installed_binary() -> str:
    """Return the command that came with this package, even if its environment is not on the PATH."""
    name = "kdelta.exe" if sys.platform == "win32" else "kdelta"
    candidates = [Path(__file__).parent.parent / "bin" / name]  # where pip install --target puts it
    with contextlib.suppress(metadata.PackageNotFoundError):
        candidates += [Path(file.locate()) for file in metadata.files("kdelta") or [] if file.name == name]
    for candidate in candidates:
        if candidate.is_file():
            return str(candidate.resolve())
    on_path = shutil.which(name)
    if on_path is None:
        raise Error("the kdelta command is missing: install the package again, or set KDELTA_BINARY to its path")
    return on_path


def start(words: list[str], stdout: IO[bytes] | int) -> subprocess.Popen[bytes]:
    """Start the command out of reach of the terminal's Ctrl-C, which would otherwise reach it twice."""
    binary = os.environ.get("KDELTA_BINARY") or installed_binary()
    try:
        return subprocess.Popen(
            [binary, *words],
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=subprocess.PIPE,
            env={**os.environ, "KDELTA_DRIVER": "python"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError as error:
        raise Error(f"cannot run {binary}: {error}") from error


def stop(child: subprocess.Popen[bytes]) -> None:
    """Ask the command to clean up and end, and wait for it. The store also survives if it has to be killed."""
    assert child.stdin is not None
    try:
        with contextlib.suppress(OSError, ValueError):  # it has ended already
            os.write(child.stdin.fileno(), b"\n")
        child.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(STOP_SECONDS)
    finally:
        child.kill()
        child.wait()


def events(child: subprocess.Popen[bytes]) -> Iterator[dict[str, Any]]:
    """Yield what the command says until it ends. A line that is no event, such as one of a crash, is plain text."""
    assert child.stderr is not None
    for line in child.stderr:
        try:
            event = json.loads(line) if line.startswith(b'{"event"') else None
        except ValueError:
            event = None
        if event is None:
            event = {"event": "text", "text": line.decode(errors="replace").rstrip()}
        event["text"] = without_shell_quotes(event["text"])
        yield event


def without_shell_quotes(message: str) -> str:
    """Make advice ready to paste. The command quotes a column's name for a shell, as in source="'Facebook Id'"."""
    return QUOTED_TWICE.sub(lambda match: '"' + match[1].replace(SHELL_APOSTROPHE, "'") + '"', message)


def error_of(event: dict[str, Any], words: Sequence[str] = ()) -> Error:
    """Return the exception for an error event of some command line. Its message names the keyword at fault."""
    kind = CLASSES.get(event.get("class", ""), Error)
    message, keyword = event["text"], event.get("keyword")
    if keyword and "class" not in event:  # such as a column that the input lacks, or one that cannot be guessed
        kind = InvalidError
    if kind in (NoColumnError, NoNodeError):
        keyword = keyword_that_asked(message, words) or keyword
    if kind is MissingFileError and keyword is None:
        keyword = keyword_of_path(message, words)
    if keyword and f"`{keyword}`" not in message and f"{keyword}=" not in message:
        message = f"`{keyword}`: {message}"
    return kind(message, keyword, event.get("line"))


def keyword_that_asked(message: str, words: Sequence[str]) -> str | None:
    """Return the keyword whose value has the column or the node that a message quotes as missing."""
    quoted = re.search(r'"([^"]*)"', message)
    if quoted is None:
        return None
    asking = re.compile(rf"--(by|names|node|on|where|without)=(node\.)?{re.escape(quoted[1])}\s*([=!<>].*)?")
    matches = (asking.fullmatch(word) for word in words)
    return next((match[1] for match in matches if match), None)


def keyword_of_path(message: str, words: Sequence[str]) -> str | None:
    """Return the keyword whose file a message calls missing."""
    if "--" not in words:
        return None
    store, *files = words[words.index("--") + 1 :]
    outputs = [word.removeprefix("--output=") for word in words if word.startswith("--output=")]
    if any(f"{path}:" in message for path in outputs):
        return "output"
    if f"{store}:" in message or not files:
        return "path"
    return "data" if words[0] in ("ingest", "annotate") else "copy"


@dataclass
class Outcome:
    """What a command has said, apart from its data."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: Error | None = None


def run(words: list[str], stdout: IO[bytes], progress: bool = False, aliases: dict[str, str] | None = None) -> Outcome:
    """Run the command to its end. In messages, each key of aliases is replaced by its value."""
    outcome = Outcome()
    other_text = []
    bar = Progress()
    with start(words, stdout) as child:
        try:
            for event in events(child):
                for path, alias in (aliases or {}).items():
                    event["text"] = event["text"].replace(path, alias)
                match event["event"]:
                    case "progress":
                        if progress:
                            bar.show(event["text"], event.get("done", 0), event.get("total", 0))
                    case "note":
                        log.info("%s", event["text"])
                        outcome.notes.append(event["text"])
                    case "warning":
                        outcome.warnings.append(event["text"])
                    case "error":
                        outcome.error = error_of(event, words)
                    case _:
                        other_text.append(event["text"])
            child.wait()
        except BaseException:
            stop(child)
            raise
        finally:
            bar.clear()
    if child.returncode != 0 and outcome.error is None:
        outcome.error = Error("\n".join([f"kdelta ended with status {child.returncode}", *other_text]))
    return outcome
