"""Turns keywords into flags, with no loss of precision."""

from __future__ import annotations

import datetime
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ._errors import InvalidError

INFINITY = datetime.timedelta(days=106_751)
"""Stands for an infinite Δ, in answers and in keywords. It is the most days that every kind of frame can hold."""

RENAMED = {"start": "from", "end": "to"}
TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def flags(keywords: Mapping[str, Any]) -> list[str]:
    """Return the flags for some keywords. Each value is joined to its flag, so that it cannot be taken for another."""
    words = []
    for keyword, given in keywords.items():
        if given is None:
            continue
        flag = "--" + RENAMED.get(keyword, keyword.replace("_", "-"))
        if isinstance(given, bool | np.bool_):
            if given:
                words.append(flag + "=true")
            continue
        values = several(given)
        if not values and keyword == "node":  # no flag at all would select every node
            raise InvalidError("`node` is empty; leave it out to select all nodes", keyword)
        words += [f"{flag}={text(keyword, value)}" for value in values]
    return words


def several(given: Any) -> list[Any]:
    """Return the items of a list, an array or the like, or else the one value."""
    if isinstance(given, pa.ListScalar | pa.LargeListScalar):
        return list(given.values)
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping):
        return list(given)
    return [given]


def text(keyword: str, value: Any) -> str:
    """Write one value as the command reads it."""
    if isinstance(value, pa.Scalar):
        value = value.as_py()
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if isinstance(value, str):
        if "\0" in value:
            raise InvalidError(f"`{keyword}` holds a NUL character", keyword)
        return value
    if pd.isna(value) is True:
        raise InvalidError(f"`{keyword}` has the missing value {value!r}", keyword)
    if isinstance(value, datetime.timedelta | np.timedelta64):  # before numbers: NumPy counts it as an integer
        return duration(keyword, value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, np.datetime64):
        return str(value)
    if isinstance(value, datetime.tzinfo):
        return zone(keyword, value)
    if isinstance(value, numbers.Real | Decimal):
        return number(value)
    raise InvalidError(f"`{keyword}` cannot be a {type(value).__name__}", keyword)


def number(value: Any) -> str:
    """Write a number without an exponent, and a whole one without a point."""
    if math.isinf(value):
        return "inf" if value > 0 else "-inf"
    if value == int(value):
        return str(int(value))
    return format(Decimal(str(value)), "f")


def duration(keyword: str, value: Any) -> str:
    """Write a duration in seconds."""
    try:
        length = pd.Timedelta(value)
    except (ValueError, OverflowError) as error:
        raise InvalidError(f'`{keyword}`: {error}; for no bound, give "inf"', keyword) from None
    if length == INFINITY:
        return "inf"
    seconds = length.days * 86_400 + length.seconds
    nanoseconds = (seconds * 10**6 + length.microseconds) * 1000 + length.nanoseconds
    whole, fraction = divmod(abs(nanoseconds), 10**9)
    sign = "-" if nanoseconds < 0 else ""
    return f"{sign}{whole}.{fraction:09}".rstrip("0").rstrip(".") + "s"


def zone(keyword: str, value: datetime.tzinfo) -> str:
    """Write a zone by its name, or else by its offset."""
    try:
        return str(pa.timestamp("s", tz=value).tz)
    except (ValueError, TypeError):
        raise InvalidError(f'`{keyword}`: give the name of the zone, such as "Europe/Paris"', keyword) from None
