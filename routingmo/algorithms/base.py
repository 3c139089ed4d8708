"""What an algorithm tells solve() about itself."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, Generic, TypeVar

from routingmo.errors import InputError
from routingmo.parallel.island import Island

TRADE_EVERY = 0.04  # of the budget, between the islands of a default search
STOPPING_OPTIONS = frozenset({"max_generations", "crossovers"})  # those behind Options.generations()


@dataclass(frozen=True)
class Options:
    """An algorithm's parameters, each declared with option()."""

    def __post_init__(self) -> None:
        for entry in dataclasses.fields(self):
            value, (least, most) = getattr(self, entry.name), entry.metadata["range"]
            kind: Any = type(entry.default)
            if kind is bool:
                wanted, right = "true or false", isinstance(value, bool)
            else:
                wanted = f"a {'whole ' * (kind is int)}number from {least} to {most}"
                right = isinstance(value, Integral if kind is int else Real) and least <= value <= most
            if not right:
                raise InputError(f"the option {entry.name} must be {wanted}, not {value!r}")
            object.__setattr__(self, entry.name, kind(value))

    def generations(self, problem: Any) -> int | None:
        """When to stop if the user does not say. None stops after seconds()."""
        return None

    def seconds(self, problem: Any) -> float:
        return 10

    def islands(self, n_objectives: int) -> int | None:
        """How many to run if the user does not say. None runs one on each core."""
        return 1


@dataclass(frozen=True)
class NoOptions(Options):
    """Of the default searches, which run on every core."""

    def islands(self, n_objectives: int) -> None:
        return None


def option(default: float, least: float = 0, most: float = math.inf) -> Any:
    return field(default=default, metadata={"range": (least, most)})


OptionsT = TypeVar("OptionsT", bound=Options)
IslandT = TypeVar("IslandT", bound=Island)


@dataclass(frozen=True)
class Algorithm(Generic[IslandT, OptionsT]):
    search: Callable[[IslandT, OptionsT], None]  # leaves its result in the island's archive
    defaults: OptionsT
    presets: Mapping[str, OptionsT] = field(default_factory=dict)
    plans_days: bool = False  # whether it takes a calendar of several working days
    is_general: bool = False  # whether it takes several depots, unloading sites and plans to start from

    def options(self, preset: str | None, changes: Mapping[str, object]) -> OptionsT:
        presets = {name.upper(): options for name, options in self.presets.items()}
        if preset is not None and str(preset).upper() not in presets:
            raise InputError(f"this algorithm has no preset {preset!r}; it has {', '.join(self.presets) or 'none'}")
        names = [entry.name for entry in dataclasses.fields(self.defaults)]
        for name in changes:
            if name not in names:
                raise InputError(f"this algorithm has no option {name!r}; it has {', '.join(names) or 'none'}")
        return dataclasses.replace(self.defaults if preset is None else presets[str(preset).upper()], **changes)


def algorithm_named(name: str, algorithms: dict[str, Algorithm[Any, Any]], what: str) -> Algorithm[Any, Any]:
    if name not in algorithms:
        raise InputError(f"there is no algorithm {name!r} for {what}; choose from {', '.join(algorithms)}")
    return algorithms[name]
