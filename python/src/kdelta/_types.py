"""What the keywords take."""

import datetime
import os
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Literal, TypeAlias, TypeVar

T = TypeVar("T")

Many: TypeAlias = T | Iterable[T]
StrPath: TypeAlias = str | os.PathLike[str]
Column: TypeAlias = str | int
Id: TypeAlias = str | int
Duration: TypeAlias = str | float | Decimal | datetime.timedelta
Moment: TypeAlias = str | float | Decimal | datetime.date
Zone: TypeAlias = str | datetime.tzinfo
Frames: TypeAlias = Literal["pandas", "polars", "arrow"]

# A path, a pandas or polars frame, an Arrow table or reader, or a DuckDB result.
Data: TypeAlias = Any
# A pandas frame, a polars frame or an Arrow table, as `frames` says.
Frame: TypeAlias = Any
