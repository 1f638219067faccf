"""Times the Python package beside the command that it drives, for the benchmark's suite "python".

    frames.py FILE FOLDER RUNS

FILE has "u v t" lines. It prints pairs of a name and a median in seconds. KDELTA_BINARY names the command.
"""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd

import kdelta


def command(*args: object) -> None:
    subprocess.run([os.environ["KDELTA_BINARY"], *map(str, args)], check=True, capture_output=True)


def compare(name: str, runs: int, works: dict[str, Callable[[], object]], prepare: Callable[[], object]) -> None:
    """Run the works in turn, so that a busy moment slows them alike."""
    seconds: dict[str, list[float]] = {way: [] for way in works}
    for _ in range(runs):
        for way, work in works.items():
            prepare()
            start = time.perf_counter()
            work()
            seconds[way].append(time.perf_counter() - start)
    for way in works:
        print(f"{name}-{way}", statistics.median(seconds[way]))


def ingest(name: str, frame: pd.DataFrame, db: kdelta.Store, runs: int) -> None:
    file = db.path.with_suffix(".parquet")
    frame.to_parquet(file)
    works = {"command": lambda: command("ingest", db.path, file), "python": lambda: db.ingest(frame)}
    compare(name, runs, works, lambda: db.path.unlink(missing_ok=True))
    file.unlink()


def main(file: str, folder: str, runs: int) -> None:
    db = kdelta.open(Path(folder) / "python.db")
    frame = pd.read_csv(file, sep=" ", names=["source", "target", "time"], engine="pyarrow")
    ingest("numbers", frame, db, runs)
    ingest("text", frame.assign(**{end: "user" + frame[end].astype(str) for end in ("source", "target")}), db, runs)

    works = {"command": lambda: command("edges", db.path, "--limit", 100), "python": lambda: db.edges(limit=100)}
    compare("question", 21, works, lambda: None)
    db.path.unlink()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
