"""Runs the Python examples of the manual."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def run_examples(page):
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL):
        exec(example, names)
    return names


def test_python_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = run_examples("python.md")
    assert len(names["edges"]) == names["graph"].number_of_edges() == names["first"].edges
    assert (tmp_path / "burst.pdf").is_file()


def test_recipes_of_the_output_page(new, messages, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    new.ingest(messages.assign(sent=range(1_700_000_000, 1_700_000_007)))
    for name in ("core.csv", "core.graphml", "core.gexf"):
        new.edges(delta="3h", with_component=True, raw=True, output=name)
    names = run_examples("output.md")
    assert list(names["edges"]["source"]) == list(messages["from"])
    assert list(names["edges"]["time"]) == list(new.edges()["time"])
    assert names["graph"].number_of_edges() == 7
