"""The result of a search: plans of which none is better than another in every objective."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np

from routingmo._kernels.pareto.sorting import pareto_ranks
from routingmo.errors import InputError
from routingmo.formats.common.text import Document
from routingmo.formats.plans import front_file
from routingmo.model.arrays import Floats
from routingmo.model.bounds import Bounds
from routingmo.model.choosing import compromise, distinct
from routingmo.model.objectives import signs
from routingmo.model.plan import Assessment, Plan
from routingmo.model.problem import Source

BEST_AT = {
    "cheapest": "cost",
    "fastest": "makespan",
    "fairest": "balance",
    "tightest": "compactness",
    "richest": "profit",
    "widest": "dispersion",
}


@dataclass(frozen=True)
class Front:
    """The `plans` that trade some `objectives`, sorted by the first, best first, and numbered from 1.

    `settings` are those of the run, and the limits of its problem. `source` is the input file, `start` the routes that
    the search began from, `bounds` what no plan can beat, and `saved_at` the file that the front was loaded from.
    """

    objectives: tuple[str, ...]
    plans: tuple[Plan, ...]
    _: KW_ONLY
    settings: Mapping[str, Any] = field(default_factory=dict)
    source: Source | None = None
    start: Assessment | None = None
    bounds: Bounds | None = None
    saved_at: str | None = field(default=None, compare=False)

    def __len__(self) -> int:
        return len(self.plans)

    def __iter__(self) -> Iterator[Plan]:
        return iter(self.plans)

    def __repr__(self) -> str:
        return f"<Front of {len(self)} plans by {', '.join(self.objectives)}>"

    @property
    def values(self) -> Floats:
        """A row for each plan, a column for each objective."""
        rows = [[plan.values[name] for name in self.objectives] for plan in self.plans]
        return np.array(rows, dtype=np.float64).reshape(len(self), len(self.objectives))

    def by(self, objectives: Iterable[str]) -> Front:
        """The plans that are undominated by these `objectives`. Of plans that are equal in them, the cheapest."""
        names = tuple(objectives)
        self._require(names)
        dearest_first = sorted(self.plans, key=lambda plan: -plan.values.get("cost", 0))
        signed = list(zip(signs(names), names, strict=True))
        by_values = {tuple(sign * plan.values[name] for sign, name in signed): plan for plan in dearest_first}
        points = sorted(by_values)
        best = np.flatnonzero(pareto_ranks(np.array(points, dtype=np.float64)) == 0)
        return replace(self, objectives=names, plans=tuple(by_values[points[index]] for index in best))

    def _require(self, names: Iterable[str]) -> None:
        if not self.plans:
            raise InputError("the front has no plan")
        for name in names:
            if any(name not in plan.values for plan in self.plans):
                raise InputError(f"the front does not give each plan's {name}")

    def pick(self, choice: str | int = "compromise") -> Plan:
        """A plan by `choice`: its number, or cheapest, fastest, fairest, tightest, richest, widest or compromise."""
        return self.plans[self.number_of(choice) - 1]

    def number_of(self, choice: str | int) -> int:
        """The number, from 1, of the plan that pick() gives for `choice`."""
        self._require([BEST_AT[choice]] if isinstance(choice, str) and choice in BEST_AT else [])
        if choice == "compromise":
            return compromise(self.plans, self.objectives, self.settings.get("vehicles")) + 1
        if isinstance(choice, str) and choice in BEST_AT:
            (sign,) = signs([BEST_AT[choice]])
            return int(np.argmin([sign * plan.values[BEST_AT[choice]] for plan in self.plans])) + 1
        if not (str(choice).isdecimal() and 1 <= int(choice) <= len(self)):
            raise InputError(
                f"there is no plan {choice!r}; choose {', '.join(BEST_AT)}, compromise or 1 to {len(self)}"
            )
        return int(choice)

    def marks(self) -> dict[int, list[str]]:
        """The names that pick() knows for this front, by the number of their plan."""
        shown = {"cost", *self.objectives} & self.plans[0].values.keys()
        marks: dict[int, list[str]] = {}
        for choice in [choice for choice, name in BEST_AT.items() if name in shown] + ["compromise"] * (len(self) > 1):
            marks.setdefault(self.number_of(choice), []).append(choice)
        return marks

    def shortlist(self, most: int = 5) -> list[int]:
        """The numbers of the plans that have a name, and up to `most` in all with others that really differ."""
        self._require([])
        named = [number - 1 for number in self.marks()] or [0]
        return [index + 1 for index in distinct(self.plans, self.objectives, named, most)]

    def best_by_fleet(self) -> dict[int, int]:
        """For each number of vehicles that the plans use, in order, the number of the compromise among those plans."""
        fleets: dict[int, list[int]] = {}
        for number, plan in enumerate(self.plans, 1):
            if vehicles := int(plan.values.get("vehicles", 0)):
                fleets.setdefault(vehicles, []).append(number)
        chosen = self.number_of("compromise")
        return {
            vehicles: chosen if chosen in numbers else self._compromise_among(numbers)
            for vehicles, numbers in sorted(fleets.items())
        }

    def _compromise_among(self, numbers: list[int]) -> int:
        return numbers[compromise([self.plans[number - 1] for number in numbers], self.objectives)]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the front to `path` as JSON."""
        front_file.write(path, front_file.Contents(*(getattr(self, name) for name in front_file.Contents._fields)))

    @classmethod
    def load(cls, path: str | os.PathLike[str] | Document) -> Front:
        """Read the front that was saved at `path`."""
        document = path if isinstance(path, Document) else Document(path)
        return cls(**front_file.read(document)._asdict(), saved_at=document.path)
