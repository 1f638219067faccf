import pandas as pd
import pytest

import kdelta

START = pd.Timestamp("2024-03-04 12:00:00", tz="UTC")


@pytest.fixture(scope="session")
def messages():
    """Four nodes that all write to each other within six seconds, and a lone message an hour later."""
    return pd.DataFrame(
        {
            "from": ["01", "01", "01", "1", "1", "1e3", "--help"],
            "to": ["1", "1e3", "=x", "1e3", "=x", "=x", "-k"],
            "sent": START + pd.to_timedelta([0, 1, 2, 3, 4, 5, 3600], unit="s"),
            "key": ["a", "a", "a", "b", "b", "b", "--output=stolen.csv"],
        }
    )


def filled(path, messages):
    store = kdelta.open(path)
    store.ingest(messages, source="from", target="to", time="sent", keep=["key"], delta=["10s", "inf"])
    return store


@pytest.fixture(scope="session")
def db(tmp_path_factory, messages):
    """A store of the messages, which no test changes."""
    return filled(tmp_path_factory.mktemp("shared") / "messages.db", messages)


@pytest.fixture
def own(tmp_path, messages):
    """A store of the messages, for one test to change."""
    return filled(tmp_path / "own.db", messages)


@pytest.fixture
def new(tmp_path):
    """A store that does not exist yet."""
    return kdelta.open(tmp_path / "new.db")
