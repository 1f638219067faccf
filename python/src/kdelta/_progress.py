"""Shows how far a command has come."""

from __future__ import annotations

import html
import sys
from typing import Any


def in_notebook() -> bool:
    """Report whether this runs in a Jupyter kernel."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Progress:
    """A bar in a notebook, or a line on a terminal. Elsewhere, as in a log file, it shows nothing."""

    def __init__(self) -> None:
        self.display: Any = None
        self.width = 0

    def show(self, task: str, done: int, total: int) -> None:
        """Show a task. A total of 0 means that its size is not known."""
        percent = min(99, 100 * done // total) if total else None
        if in_notebook():
            value = "" if percent is None else f' value="{percent}"'
            self._display({"text/html": f'<progress max="100"{value}></progress> {html.escape(task)}'})
        elif sys.stderr is not None and sys.stderr.isatty():
            line = task if percent is None else f"{percent:2}% {task}"
            self.width = max(self.width, len(line))
            print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        """Take away what was shown."""
        if self.display is not None:
            self._display({"text/html": ""})
        if self.width:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)

    def _display(self, bundle: dict[str, str]) -> None:
        from IPython.display import display

        if self.display is None:
            self.display = display(bundle, raw=True, display_id=True)
        else:
            self.display.update(bundle, raw=True)
