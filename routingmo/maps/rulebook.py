"""The rules of a job, applied in order to streets and stops, with an account of what each caught."""

from __future__ import annotations

import math
from collections.abc import Sequence

from routingmo.errors import InputError
from routingmo.maps.geometry import is_inside
from routingmo.maps.layout import Way
from routingmo.maps.matching import Condition, Record
from routingmo.maps.rules import NO_TERMS, Rule, Terms
from routingmo.model.atlas import Catch
from routingmo.model.network import Point
from routingmo.model.notices import notify

Picks = tuple[int, ...]  # the indices of the rules that pick one thing


class Rulebook:
    def __init__(self, rules: Sequence[Rule] | None) -> None:
        self.rules = rules or ()
        self.serves_in_vain = False  # whether all the streets that they say to serve would be served without them
        self._conditions = [[Condition(*pair) for pair in rule.where.items()] for rule in self.rules]
        self._terms: dict[Picks, Terms] = {}
        self._ways: dict[int, tuple[Way, Picks]] = {}  # by identity
        self._streets: list[tuple[Picks, float]] = []
        self._stops: list[tuple[Picks, Record]] = []

    def terms_of_streets(self, ways: Sequence[Way], middles: Sequence[Point], metres: Sequence[float]) -> list[Terms]:
        """For each section of street, by its way and its middle. These replace any sections that it saw before."""
        for way in ways:
            if id(way) not in self._ways:
                self._ways[id(way)] = way, self._picks(_records_of(way))
        picks = self._within_areas([self._ways[id(way)][1] for way in ways], middles)
        self._streets = list(zip(picks, metres, strict=True))
        return list(map(self._terms_of, picks))

    def terms_of_stops(
        self, records: Sequence[Record], points: Sequence[Point], ways: Sequence[Way | None]
    ) -> list[Terms]:
        """For each stop, by its own columns and position, and the way that it is on. They replace any before them."""
        if not self.rules:
            return [NO_TERMS] * len(records)
        pairs = zip(records, ways, strict=True)
        picks = self._within_areas(
            [self._picks([own, *(_records_of(way) if way else ())]) for own, way in pairs], points
        )
        self._stops = list(zip(picks, records, strict=True))
        return list(map(self._terms_of, picks))

    def _picks(self, records: Sequence[Record]) -> Picks:
        return tuple(index for index, its in enumerate(self._conditions) if all(each.holds(records) for each in its))

    def _within_areas(self, picks: list[Picks], points: Sequence[Point]) -> list[Picks]:
        areas = {index: rule.area for index, rule in enumerate(self.rules) if rule.area is not None}
        if not areas:
            return picks
        if len(points) < len(picks):
            rule = self.rules[min(areas)]
            raise InputError(
                "a rule's area needs streets or stops with coordinates", rule.path, rule.lines.get("where")
            )
        inside = {index: is_inside(points, area).tolist() for index, area in areas.items()}
        return [tuple(i for i in its if i not in inside or inside[i][row]) for row, its in enumerate(picks)]

    def _terms_of(self, picks: Picks) -> Terms:
        if picks not in self._terms:
            stated = {name: value for index in picks for name, value in self.rules[index].terms.stated().items()}
            self._terms[picks] = Terms(**stated) if stated else NO_TERMS
        return self._terms[picks]

    def account(self) -> list[Catch]:
        """What each rule caught. Gives notice of the values that it asks for in vain."""
        records = [record for way, _ in self._ways.values() for record in _records_of(way)]
        records += [record for _, record in self._stops]
        catches = []
        for index, rule in enumerate(self.rules):
            lengths = [metres for picks, metres in self._streets if index in picks]
            stops = sum(index in picks for picks, _ in self._stops)
            catches.append(Catch(str(rule), len(lengths), round(math.fsum(lengths), 2), stops))
            misses = [words for each in self._conditions[index] for words in each.misses(records)]
            name = (
                f"{rule.path}, line {rule.lines.get('where') or rule.lines.get('rule')}: " * bool(rule.path)
                + f"rule {index + 1}"
            )
            if 0 < len(lengths) < len(self._streets) and rule.terms.serve and self._may_mean_only():
                notify(
                    f"{name} serves streets that are served anyway, and so are others; to serve only those that rules"
                    " pick, begin with a [[rule]] that says just serve = false"
                )
            if not (lengths or stops):
                notify(f"{name} matches nothing: {'; and '.join(misses) or _why_nothing(rule)}")
            elif misses:
                notify(f"{name} matches only in part: {'; and '.join(misses)}")
        return catches

    def _may_mean_only(self) -> bool:
        return self.serves_in_vain and not any(rule.terms.serve is False for rule in self.rules)


def _records_of(way: Way) -> list[Record]:
    """Its name is `name`, whichever column it came from."""
    return [{"name": way.name}, way.tags or {}]


def _why_nothing(rule: Rule) -> str:
    if rule.area is not None and not rule.where:
        return "nothing lies in its area; is that in the coordinate system that its file names?"
    return f"each of its values exists, but nothing has {rule}"
