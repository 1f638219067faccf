import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import kdelta
from conftest import START

QUESTIONS = {
    "activity": {"delta": "10s"},
    "chance": {"delta": "10s", "runs": 3},
    "compare": {},
    "components": {"delta": "10s", "members": True, "shape": True},
    "deltas": {"stats": True},
    "edges": {"delta": "10s", "with_component": True},
    "links": {"delta": "10s"},
    "model": {"name": "span-core", "bin": datetime.timedelta(minutes=1)},
    "nodes": {"delta": "10s", "roles": True},
    "onsets": {"k": 2},
    "pairs": {"within": "10s"},
    "shells": {"delta": "10s"},
    "spectrum": {},
    "static": {},
    "timeline": {"delta": "10s", "every": "1h"},
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_answer_has_the_rows_and_columns_of_the_command(db, tmp_path, name):
    frame = getattr(db, name)(**QUESTIONS[name])
    assert getattr(db, name)(**QUESTIONS[name], output=tmp_path / "answer.csv") is None
    printed = pd.read_csv(tmp_path / "answer.csv")
    assert list(frame.columns) == list(printed.columns)
    assert len(frame) == len(printed) > 0


def test_ids_stay_text(db, messages):
    edges = db.edges()
    assert list(edges["source"]) == list(messages["from"])
    assert list(edges["target"]) == list(messages["to"])


def test_times_keep_their_nanoseconds_both_ways(new):
    times = START + pd.to_timedelta([1, 2, 3], unit="ns")
    new.ingest(pd.DataFrame({"source": ["a", "b", "c"], "target": ["b", "c", "a"], "time": times}))
    assert list(new.edges()["time"]) == list(times)
    assert list(new.edges(start=times[1], end=times[1].to_datetime64())["source"]) == ["b"]
    row = new.spectrum().iloc[-1]
    assert row.delta == pd.Timedelta(2, "ns")
    assert len(new.edges(delta=row.delta, k=row.k)) == 3
    assert len(new.edges(delta=np.timedelta64(1, "ns"), k=row.k)) == 0


@pytest.mark.parametrize(
    "zone", ["Asia/Tokyo", "+0900", ZoneInfo("Asia/Tokyo"), datetime.timezone(datetime.timedelta(hours=9))]
)
def test_times_come_in_the_zone(db, zone):
    store = kdelta.open(db.path, tz=zone)
    assert store.info()["start"].isoformat() == "2024-03-04T21:00:00+09:00"
    edges = store.edges(end=datetime.datetime(2024, 3, 4, 21, 0, 0))
    assert [time.isoformat() for time in edges["time"]] == ["2024-03-04T21:00:00+09:00"]


def test_a_date_as_the_end_includes_its_day(db):
    assert len(db.edges(end=datetime.date(2024, 3, 4))) == 7


def test_deltas_are_durations(db):
    deltas = [archive["delta"] for archive in db.info()["archives"]]
    assert deltas == [datetime.timedelta(seconds=10), kdelta.INFINITY]
    for frames in ("pandas", "polars", "arrow"):
        store = kdelta.open(db.path, frames=frames)
        assert len(store.decompose(delta=store.compare()["delta"])) == 2
    assert len(db.info()["archives"]) == 2


def test_times_without_a_unit_stay_numbers(new):
    new.ingest(pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "time": [0.25, 1.5]}))
    assert list(new.edges(delta=1.25, start=Decimal("0.25"))["time"]) == [Decimal("0.25"), Decimal("1.5")]


@pytest.mark.parametrize(("frames", "kind"), [("pandas", pd.DataFrame), ("polars", pl.DataFrame), ("arrow", pa.Table)])
def test_an_empty_answer_keeps_its_types(db, frames, kind):
    store = kdelta.open(db.path, frames=frames)
    for question in (store.edges, store.components):
        full, empty = question(delta="10s"), question(delta="10s", k=99)
        assert isinstance(empty, kind)
        assert len(empty) == 0 < len(full)
        if frames == "pandas":
            assert list(empty.dtypes) == list(full.dtypes)
        else:
            assert empty.schema == full.schema


def test_an_empty_answer_says_why(db, capsys):
    db.edges()
    assert capsys.readouterr().err == ""
    assert db.scan().empty
    assert "no group stands out" in capsys.readouterr().err


def test_a_row_of_scan_selects_its_edges(tmp_path):
    demo = kdelta.demo(tmp_path / "demo.db")
    row = demo.scan(delta="10m", runs=19).iloc[0]
    graph = demo.to_networkx(kind="partner", delta=row.delta, k=row.k, component=row.component)
    assert graph.number_of_edges() == row.edges
    assert set(graph) == set(row.members)


def test_graph_has_attributes_facts_and_direction(own):
    own.annotate(pd.DataFrame({"id": ["01", "1"], "class": ["x", "y"]}))
    graph = own.to_networkx(delta="10s", k="max", directed=True)
    assert graph.number_of_edges() == 6
    assert graph.edges["01", "1", 0] == {"time": START, "k": 3, "key": "a"}
    assert not graph.has_edge("1", "01")
    assert dict(graph.nodes(data="class")) == {"01": "x", "1": "y", "1e3": None, "=x": None}


def test_text_never_becomes_a_flag(db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert list(db.edges(node="--help")["target"]) == ["-k"]
    assert list(db.find("-k")["node"]) == ["-k"]
    assert len(db.edges(where="key=--output=stolen.csv")) == 1
    db.edges(output="-", format="csv")
    db.backup("--yes")
    assert kdelta.open("-o").ingest("-")["added"] == 7
    assert {path.name for path in tmp_path.iterdir()} == {"-", "--yes", "-o"}


def test_maintenance(own, tmp_path):
    assert own.prune(before=START + pd.Timedelta("1m"), yes=True)["removed"][0] == 6
    own.drop(delta="inf")
    own.compact()
    assert own.check(deep=True).empty
    assert own.repair(tmp_path / "copy.db").empty
    info = kdelta.open(tmp_path / "copy.db").info()
    assert (info["edges"], len(info["archives"])) == (1, 1)
