"""Find TGLib's lasting core of an edge list, and print its size and the seconds.

Usage: lasting.py FILE LENGTH K
"""

import sys
import time

import pytglib  # type: ignore


def main(path: str, length: int, k: int) -> None:
    """Time the model alone, without the start of Python or the reading of the file."""
    network = pytglib.load_ordered_edge_list(path)
    start = time.perf_counter()
    nodes = pytglib.temporal_LKcores(network, length, k)
    print("seconds", time.perf_counter() - start, "nodes", len(nodes))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
