"""Compares `pairs` with the co-retweet network of the Coordination Network Toolkit."""

import contextlib
import os
import sqlite3
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from coordination_network_toolkit import compute_networks, preprocess


def seeded():
    random = np.random.default_rng(1)
    rows = 2000
    return pd.DataFrame(
        {
            "account_id": [f"account{n}" for n in random.integers(150, size=rows)],
            "object_id": [f"post{n}" for n in random.integers(40, size=rows)],
            "timestamp_share": 1_600_000_000 + random.integers(5000, size=rows),
        }
    )


def real():
    path = Path(os.environ.get("KDELTA_DATA", "")) / "russian_coord_tweets.csv.gz"
    if not path.is_file():
        pytest.skip("KDELTA_DATA does not name a folder with the retweets")
    return pd.read_csv(path, dtype={"account_id": str, "object_id": str})


def toolkit_pairs(path, within):
    compute_networks.compute_co_retweet_parallel(path, within, n_threads=1)
    with contextlib.closing(sqlite3.connect(path)) as connection:
        rows = connection.execute("SELECT user_1, user_2 FROM co_retweet_network WHERE user_1 != user_2")
        return set(map(frozenset, rows))


@pytest.mark.parametrize("table", [seeded, real])
def test_pairs_are_those_of_the_toolkit(new, tmp_path, table):
    shares = table()
    new.ingest(shares, source="account_id", target="object_id", time="timestamp_share", bipartite=True)
    theirs = str(tmp_path / "toolkit.db")
    preprocess.preprocess_data(
        theirs,
        (
            (str(row.Index), row.account_id, row.account_id, row.object_id, "", "", row.timestamp_share, [])
            for row in shares.itertuples()
        ),
    )
    for within in (10, 60):
        ours = new.pairs(within=f"{within}s", count=True)
        assert len(ours) > 100
        assert set(map(frozenset, zip(ours["source"], ours["target"], strict=True))) == toolkit_pairs(theirs, within)
