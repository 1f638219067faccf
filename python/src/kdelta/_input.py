"""Writes frames as Parquet files for the command to read."""

from __future__ import annotations

import os
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ._errors import InvalidError
from ._types import Data
from ._values import several

# The keywords that refer to columns of the input.
COLUMN_KEYWORDS = ("source", "target", "time", "time_of_day", "keep", "where", "id")


def write_frame(data: Data, path: str, keywords: dict[str, Any]) -> dict[str, Any]:
    """Write a frame as Parquet, and return the keywords that must change for that file."""
    changed: dict[str, Any] = {}
    if isinstance(data, pd.DataFrame):
        data, changed = with_plain_columns(data, keywords)
        names = needed_columns(list(data.columns), keywords | changed)
        data = pa.table([column_of(data[name]) for name in names], names=names)
    batches = batches_of(data)
    names = needed_columns(batches.schema.names, keywords | changed)
    schema = pa.schema([batches.schema.field(name) for name in names])
    for field in schema:
        # Parquet has no durations, so the command would see bare numbers.
        is_time = field.name == str(keywords.get("time") or "time")
        if is_time and pa.types.is_duration(field.type) and keywords.get("time_unit", "") is None:
            changed["time_unit"] = field.type.unit

    # The file is read once and removed, so anything that makes it smaller would only cost time.
    with pq.ParquetWriter(path, schema, compression="none", use_dictionary=False, write_statistics=False) as writer:
        for batch in batches:
            writer.write_batch(batch.select(names))
    return changed


def is_path(data: Data) -> bool:
    return isinstance(data, str | os.PathLike)


def batches_of(data: Data) -> pa.RecordBatchReader:
    """Return the rows of anything that Arrow can read, as a stream."""
    if type(data).__module__.startswith("polars"):
        data = data.lazy().collect().to_arrow()
    for method in ("to_arrow_reader", "fetch_record_batch"):  # DuckDB's results, in newer and older versions
        if hasattr(data, method):
            data = getattr(data, method)()
            break
    if not hasattr(data, "__arrow_c_stream__"):
        raise InvalidError(
            f"`data` cannot be a {type(data).__name__}: give a path, a frame, an Arrow table or a DuckDB result", "data"
        )
    batches = pa.RecordBatchReader.from_stream(data)
    check_names(batches.schema.names)
    return batches


def check_names(names: list[str]) -> None:
    repeated = sorted({name for name in names if names.count(name) > 1})
    if repeated:
        raise InvalidError(f"the frame has more than one column called {repeated[0]!r}", "data")


def with_plain_columns(frame: pd.DataFrame, keywords: dict[str, Any]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Make columns of a named index, and give a name to each column whose label is not text.

    In a keyword, a number that is a column's label means that column, as it does in pandas.
    """
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if levels:
        frame = frame.reset_index(levels)[[*frame.columns, *levels]]
    renamed = {label: f"column_{label}" for label in frame.columns if not isinstance(label, str)}
    changed = {}
    if renamed:
        frame = frame.set_axis([renamed.get(label, label) for label in frame.columns], axis="columns")
        for keyword in COLUMN_KEYWORDS:
            if keywords.get(keyword) is not None:
                changed[keyword] = [renamed.get(value, value) for value in several(keywords[keyword])]
    check_names(list(frame.columns))
    return frame, changed


def column_of(series: pd.Series) -> pa.Array:
    """Convert a column. One that mixes types, such as numbers and names, becomes text."""
    try:
        return pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        return pa.array([str(value) for value in series], type=pa.large_string(), mask=series.isna().to_numpy())


def needed_columns(names: list[str], keywords: dict[str, Any]) -> list[str]:
    """Return the columns that the keywords mention, if those leave nothing to guess, and otherwise all."""
    for keyword in ("source", "target", "time"):
        given = several(keywords.get(keyword))
        if len(given) != 1 or given[0] not in names:
            return names
    mentions = []
    for keyword in COLUMN_KEYWORDS:
        if keywords.get(keyword) is not None:
            mentions += [str(value) for value in several(keywords[keyword])]
    needed = {name for name in names if any(name.lower() in mention.lower() for mention in mentions)}
    for mention in mentions:
        # A number needs every column in its place, and the error for an unknown name lists them all.
        if not any(mention.startswith(name) or mention.endswith("=" + name) for name in needed):
            return names
    return [name for name in names if name in needed]
