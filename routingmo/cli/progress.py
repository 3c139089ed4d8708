"""The progress bar of a run, from reading its input to the end of its search."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from routingmo.model.notices import counted
from routingmo.model.stages import listening

if TYPE_CHECKING:
    from routingmo.parallel.supervisor import Callback, Progress

REFRESH_SECONDS = 0.1


class _Bar:
    def __init__(self) -> None:
        from tqdm import tqdm

        self.line = tqdm(total=1.0, leave=False, bar_format="{percentage:3.0f}%|{bar:30}| {elapsed}  {desc}")
        self._text, self._shown_at, self._show_warning = "", 0.0, warnings.showwarning

    def show(self, text: str, done: float) -> None:
        if text != self._text or time.monotonic() > self._shown_at + REFRESH_SECONDS:
            self._text, self._shown_at, self.line.n = text, time.monotonic(), done
            self.line.set_description_str(text)

    def show_search(self, progress: Progress) -> None:
        found = len(progress.values)
        text = f"{counted(found, 'plan')}, best {progress.values[0, 0]:.7g}" if found else "no feasible plan yet"
        self.show(text, progress.fraction)

    def show_warning(self, *arguments: Any, **keywords: Any) -> None:
        self.line.clear()
        self._show_warning(*arguments, **keywords)
        self.line.refresh()


@contextmanager
def progress_bar(is_wanted: bool) -> Iterator[Callback | None]:
    """On a terminal, show each stage in turn. Gives the callback for the search."""
    if not (is_wanted and sys.stderr.isatty()):
        yield None
        return
    bar = _Bar()
    with bar.line, listening(bar.show), warnings.catch_warnings():
        warnings.showwarning = bar.show_warning
        yield bar.show_search
