"""A figure that displays itself."""

from __future__ import annotations

import base64
from collections.abc import Callable
from typing import Any

from ._types import StrPath

MEDIA_TYPES = {"png": "image/png", "svg": "image/svg+xml", "pdf": "application/pdf"}


class Figure:
    """What `Store.plot` has drawn. A notebook displays it.

    Attributes:
        data: the bytes of the image.
        format: "svg", "png" or "pdf".
    """

    def __init__(self, data: bytes, redraw: Callable[[StrPath], object]) -> None:
        self.data = data
        self.format = "png" if data.startswith(b"\x89PNG") else "pdf" if data.startswith(b"%PDF") else "svg"
        self._redraw = redraw

    def save(self, path: StrPath) -> None:
        """Draw the figure again into a file, as PNG, SVG or PDF by its extension."""
        self._redraw(path)

    def __repr__(self) -> str:
        return f"<kdelta.Figure: {self.format}, {len(self.data):,} bytes>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        content = self.data.decode() if self.format == "svg" else base64.b64encode(self.data).decode()
        return {MEDIA_TYPES[self.format]: content}
