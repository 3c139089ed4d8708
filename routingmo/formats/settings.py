"""The keywords of read(): limits that replace a file's own, and options for street data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.layers.areas import polygons_in
from routingmo.maps.options import MAP_OPTIONS, MapOptions
from routingmo.maps.rules import rule_from
from routingmo.maps.saved_places import nearest_junction
from routingmo.model.durations import seconds_in
from routingmo.model.facilities import with_nodes
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

__all__ = ["FILES", "LIMITS", "MAP_OPTIONS", "Settings"]

LIMITS = (
    *("depot", "depots", "vehicles", "capacity", "shift", "open_routes", "unload_sites", "unload_time"),
    *("vehicle_types", "starts_at", "opening_hours"),
)
# Settings that name a further input. Open it as Document(path, role=name), and a saved front will find it again.
FILES = ("stops",)


class Settings:
    def __init__(self, given: Mapping[str, Any]) -> None:
        for name in given:
            if name not in (*LIMITS, *MAP_OPTIONS):
                raise InputError(f"there is no setting {name!r}; there are {', '.join([*LIMITS, *MAP_OPTIONS])}")
        self.limits = {name: given[name] for name in LIMITS if name in given}
        for name in ("shift", "unload_time"):
            if isinstance(self.limits.get(name), str):
                self.limits[name] = seconds_in(self.limits[name])
        self._for_maps = {name: given[name] for name in MAP_OPTIONS if name in given}
        if "snap" in given:  # whoever states a tolerance expects no wider one
            self._for_maps.setdefault("gap", given["snap"])
        if self._for_maps.get("area") is not None:
            self._for_maps["area"] = polygons_in(self._for_maps["area"])
        if rules := self._for_maps.pop("rules", None):
            if not isinstance(rules, list | tuple):
                raise InputError(f"the rules must be a list, not {rules!r}")
            self._for_maps["rules"] = [rule_from(each, polygons_in) for each in rules]
        self.options = MapOptions(**self._for_maps)

    def require_only(self, *names: str) -> None:
        """Refuse any option for street data but these."""
        for name in (name for name in self._for_maps if name not in names):
            raise InputError(f"{name.replace('_', '-')} is an option for street data, and this file is none")

    def applied(self, problem: Problem | Patrol) -> Problem | Patrol:
        """Apply the limits to a problem that was not made from street data."""
        self.require_only()
        if not self.limits:
            return problem
        nodes = problem.points if isinstance(problem, Patrol) else problem.network.nodes
        by_text = {str(node): node for node in nodes} | {node: node for node in nodes if isinstance(node, str)}

        def find(place: Any, what: str) -> Any:
            is_pair = (
                "," in place and place not in by_text if isinstance(place, str) else isinstance(place, list | tuple)
            )
            if is_pair and isinstance(problem, Problem) and problem.atlas:
                return nearest_junction(problem, place, what)
            return by_text.get(place, place) if isinstance(place, str) else place

        return problem.replace(**with_nodes(self.limits, find))
