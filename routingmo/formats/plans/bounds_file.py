"""Bounds as JSON, in a file of their own and within a front."""

from __future__ import annotations

import json
import os

from routingmo.formats.common.files import write_text
from routingmo.model.bounds import Bounds
from routingmo.model.numbers import plain


def text(bounds: Bounds) -> str:
    values = {"cost": plain(bounds.cost), "makespan": plain(bounds.makespan), "vehicles": bounds.vehicles}
    return json.dumps({**values, "front": [list(map(plain, corner)) for corner in bounds.front]})


def write(path: str | os.PathLike[str], bounds: Bounds) -> None:
    write_text(path, text(bounds) + "\n")
