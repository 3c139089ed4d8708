"""What all pictures share, and the late import of matplotlib."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

from routingmo.errors import InputError
from routingmo.export.markup import legible
from routingmo.formats.common.files import write_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = (".png", ".svg", ".pdf")
MOST_ARCS_DRAWN = 5000  # of a patrol's streets


def new_figure(width: float, height: float) -> Figure:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError('pictures need matplotlib: pip install "routingmo[plot]"') from None
    return Figure(figsize=(width, height), layout="constrained")


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    from matplotlib import rc_context

    with rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}):  # text stays text, which can be searched
        figure.savefig(picture := io.BytesIO(), format=Path(path).suffix.lower()[1:], dpi=110)
    write_bytes(path, picture.getvalue())


def literal(text: str) -> str:
    """Matplotlib reads what stands between dollar signs as a formula, and copies control characters into an SVG."""
    return legible(text).replace("$", r"\$")
