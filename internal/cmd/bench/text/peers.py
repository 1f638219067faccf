"""Does with DuckDB and Raphtory the parts of kdelta's job that they can do, for the benchmark's suite "text".

    peers.py duckdb-load DB FILE
    peers.py duckdb-export DB OUT
    peers.py duckdb-ask DB START END NODE
    peers.py raphtory FILE START END NODE K

FILE has "u v t" lines, and START and END are both included. For each piece of work it prints "NAME-seconds S" and
"NAME-rows N". The seconds leave out starting Python and importing the peer.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

COLUMNS = {"u": "VARCHAR", "v": "VARCHAR", "t": "BIGINT"}


def measure(name: str, work: Callable[[], int]) -> None:
    """Print how long some work takes, and the number of rows that it returns."""
    start = time.perf_counter()
    rows = work()
    print(f"{name}-seconds {time.perf_counter() - start} {name}-rows {rows}")


def duckdb_load(db: str, file: str) -> None:
    import duckdb

    def load() -> int:
        with duckdb.connect(db) as connection:
            connection.execute(
                "CREATE TABLE edges AS FROM read_csv(?, delim = ' ', header = false, columns = ?)",
                [file, COLUMNS],
            )
            return int(connection.fetchall()[0][0])

    Path(db).unlink(missing_ok=True)
    measure("load", load)


def duckdb_export(db: str, out: str) -> None:
    import duckdb

    def export() -> int:
        with duckdb.connect(db, read_only=True) as connection:
            connection.execute("COPY edges TO ? (FORMAT csv)", [out])
            return int(connection.fetchall()[0][0])

    measure("export", export)


def duckdb_ask(db: str, start: str, end: str, node: str) -> None:
    import duckdb

    def select(condition: str, *values: int | str) -> int:
        with duckdb.connect(db, read_only=True) as connection:
            return len(connection.execute(f"FROM edges WHERE {condition}", values).fetchall())

    measure("window", lambda: select("t BETWEEN ? AND ?", int(start), int(end)))
    measure("history", lambda: select("u = ? OR v = ?", node, node))


def raphtory(file: str, start: str, end: str, node: str, k: str) -> None:
    """Load a graph into memory, where Raphtory keeps it, and ask it everything."""
    from pyarrow import csv  # type: ignore[import-untyped]
    from raphtory import Edges, Graph, algorithms

    graph = Graph()

    def load() -> int:
        table = csv.read_csv(
            file,
            read_options=csv.ReadOptions(column_names=list(COLUMNS)),
            parse_options=csv.ParseOptions(delimiter=" "),
            convert_options=csv.ConvertOptions(column_types={"u": "string", "v": "string", "t": "int64"}),
        )
        graph.load_edges(table, time="t", src="u", dst="v")
        return graph.count_temporal_edges()

    def fetch(edges: Edges) -> int:
        events = edges.explode()
        return len(list(zip(events.src.name, events.dst.name, events.time, strict=True)))

    def history() -> int:
        found = graph.node(node)
        return 0 if found is None else fetch(found.edges)

    def core() -> int:
        window = graph.window(int(start), int(end) + 1)
        return len(algorithms.k_core(window, int(k), iter_count=1_000_000))

    measure("load", load)
    measure("window", lambda: fetch(graph.window(int(start), int(end) + 1).edges))
    measure("history", history)
    measure("core", core)


JOBS: dict[str, Callable[..., None]] = {
    "duckdb-load": duckdb_load,
    "duckdb-export": duckdb_export,
    "duckdb-ask": duckdb_ask,
    "raphtory": raphtory,
}

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in JOBS:
        sys.exit(__doc__)
    JOBS[sys.argv[1]](*sys.argv[2:])
