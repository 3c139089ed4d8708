"""The limits on a vehicle's size and weight in the tags of a way or a node."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from routingmo.formats.osm.measures import metres_in, tonnes_in
from routingmo.maps.layout import SizeLimits
from routingmo.model.restrictions import UNLIMITED, Size

Tags = Mapping[str, str]

OPEN, LOCAL = {"yes", "permissive", "designated", "official", "public", "unknown"}, {"destination", "delivery"}
HEAVY = 3.5  # tonnes, above which a vehicle is an hgv
# The measure that each key limits. A type has one weight, which stands for both its actual and its permitted one.
MEASURES = {
    "maxheight": "height",
    "maxwidth": "width",
    "maxlength": "length",
    **dict.fromkeys(("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating", "maxactualweight"), "weight"),
}
NOT_MODELLED = ("maxaxleload", "maxbogieweight", "maxaxles", "maxemptyweight", "maxunladenweight")
NO_LIMIT = {"none", "default", "no", "no_sign", "unsigned", "no_indications", "unknown", "unlimited", ""}
MODES = ("hgv", "goods", "motor_vehicle", "vehicle")  # the most specific decides
ACCESS_MODES = ("hgv", "motor_vehicle", "vehicle", "access")
SIDES = ("forward", "backward")
_SUFFIXES = ("", ":physical", ":legal", ":hgv", ":forward", ":backward", ":conditional", ":hgv:conditional")
NODE_KEYS = ("hgv", "hgv:conditional", *NOT_MODELLED, *(key + suffix for key in MEASURES for suffix in _SUFFIXES))

UNREADABLE, WITHOUT_FIGURE = "unreadable size or weight limit", "unmeasured height limit"
_QUALIFIERS = {*MODES, *SIDES, *LOCAL, "physical", "legal", "lanes", "conditional"}
_RULE = re.compile(r"([^@;]*+)@\s*+(\([^()]*+\)|[^;]*+)")
_COMPARISON = re.compile(r"(weight|weightrating|height|width|length)\s*([<>])(=?)\s*(.+)")
_JUST_UNDER = 1e-6


def size_limits(tags: Tags, ignored: Counter[str]) -> SizeLimits | None:
    """None if there are none. What cannot be applied is counted in `ignored`."""
    if not (keys := list(filter(may_limit, tags))):
        return None
    limits, unapplied = _read(tuple((key, tags[key]) for key in keys))
    ignored.update(unapplied)
    return limits


@lru_cache(maxsize=1024)
def _read(pairs: tuple[tuple[str, str], ...]) -> tuple[SizeLimits | None, frozenset[str]]:
    reader = _Reader(pairs)
    limits = SizeLimits(*(reader.limit(side, is_local) for is_local in (False, True) for side in SIDES))
    if ("barrier", "height_restrictor") in pairs and limits.forward.height == limits.backward.height == math.inf:
        reader.ignored.add(WITHOUT_FIGURE)
    return limits if set(limits) != {UNLIMITED} else None, frozenset(reader.ignored)


@lru_cache(maxsize=4096)
def may_limit(key: str) -> bool:
    subject, qualifiers = _parts(key)
    is_access = subject == "hgv" or (subject in ACCESS_MODES and "conditional" in qualifiers)
    is_limit = subject in MEASURES or subject in NOT_MODELLED or key == "barrier"
    return (is_limit or (is_access and "lanes" not in qualifiers)) and qualifiers <= _QUALIFIERS


def is_by_size(conditional: str) -> bool:
    """Whether the value of a conditional access tag depends on a vehicle's size alone."""
    conditions = [condition for _, condition in _rules(conditional)]
    return bool(conditions) and all(map(_COMPARISON.fullmatch, conditions)) and " and " not in conditional.lower()


@lru_cache(maxsize=4096)
def _parts(key: str) -> tuple[str, frozenset[str]]:
    """What a key is about, and its qualifiers, which mappers write in any order."""
    parts = key.split(":")
    subject = next((part for part in parts if part in MEASURES or part in NOT_MODELLED), parts[0])
    return subject, frozenset(parts) - {subject}


def _rules(conditional: str) -> Iterator[tuple[str, str]]:
    """The pairs of a value and its condition."""
    return ((value.strip(), condition.strip("() ")) for value, condition in _RULE.findall(conditional.lower()[:255]))


def _is_for_local_traffic(condition: str) -> bool:
    return not LOCAL.isdisjoint(map(str.strip, re.split("[;,]| or ", condition)))


def _rank(qualifiers: frozenset[str]) -> tuple[bool, int, bool, bool]:
    """How specific a key is: by purpose, mode, direction and lane, in that order."""
    mode = max((len(MODES) - MODES.index(each) for each in qualifiers if each in MODES), default=0)
    return not qualifiers.isdisjoint(LOCAL), mode, not qualifiers.isdisjoint(SIDES), "lanes" in qualifiers


class _Reader:
    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._tags = [(*_parts(key), value.strip().lower()) for key, value in pairs]
        self.ignored: set[str] = set()
        if any(subject in NOT_MODELLED and value not in NO_LIMIT for subject, _, value in self._tags):
            self.ignored.add("axle or unladen-weight limit")

    def limit(self, side: str, is_local: bool) -> Size:
        """In one direction, for through traffic or for a vehicle that has business in the street."""
        barred = {*SIDES, *(() if is_local else LOCAL)} - {side}
        holding = sorted((tag for tag in self._tags if tag[1].isdisjoint(barred)), key=lambda tag: _rank(tag[1]))
        limits: dict[tuple[str, str], float] = {}  # by measure and kind of limit; all kinds hold together
        for subject, qualifiers, value in sorted(holding, key=lambda tag: "conditional" in tag[1]):
            if subject in MEASURES:
                kind = MEASURES[subject], subject + ":physical" * ("physical" in qualifiers)
                limits[kind] = self._signed(kind[0], qualifiers, value, limits.get(kind, math.inf), is_local)
            elif subject in ACCESS_MODES and "conditional" in qualifiers:
                self._add_conditional_access(limits, subject, value, is_local)
            elif subject == "hgv":
                limits["weight", subject] = math.inf if _admits(value, is_local) else HEAVY
        return Size(*(min([math.inf, *(limits[k] for k in limits if k[0] == measure)]) for measure in Size._fields))

    def _signed(self, measure: str, qualifiers: frozenset[str], value: str, general: float, is_local: bool) -> float:
        """The limit of one tag, which overrules the more `general` one."""
        if "conditional" in qualifiers:
            value = self._exemption(value, is_local)
            if not value:
                return general
        lanes = [self._figure(measure, lane, general) if lane.strip() else general for lane in value.split("|")]
        spares_light_ones = measure == "weight" and "hgv" in qualifiers
        return max(*lanes, min(HEAVY, general) if spares_light_ones else 0)

    def _exemption(self, conditional: str, is_local: bool) -> str:
        """The value for local traffic, if there is one and this is such traffic."""
        rules = list(_rules(conditional))
        if not rules:
            self.ignored.add(UNREADABLE)
        if any(value not in NO_LIMIT and not _is_for_local_traffic(condition) for value, condition in rules):
            self.ignored.add("conditional size or weight limit")
        return next((value for value, condition in rules[::-1] if is_local and _is_for_local_traffic(condition)), "")

    def _figure(self, measure: str, value: str, otherwise: float) -> float:
        """The least of a list."""
        figures = []
        for item in map(str.strip, value.split(";")):
            figure = math.inf if item in NO_LIMIT else (tonnes_in if measure == "weight" else metres_in)(item)
            if figure is None:
                self.ignored.add(WITHOUT_FIGURE if item == "below_default" else UNREADABLE)
            else:
                figures.append(figure)
        return min(figures, default=otherwise)

    def _add_conditional_access(
        self, limits: dict[tuple[str, str], float], mode: str, conditional: str, is_local: bool
    ) -> None:
        """As in "no @ (weight>7.5)". A later rule overrules an earlier one."""
        for value, condition in _rules(conditional):
            is_admitted = _admits(value, is_local)
            if is_local and is_admitted and _is_for_local_traffic(condition):
                limits.update({kind: math.inf for kind in limits if kind[1] == mode})
            if " and " in condition or not (found := _COMPARISON.fullmatch(condition)):
                continue
            kind = found[1].removesuffix("rating"), mode
            figure = self._figure(kind[0], found[4], math.nan)
            if math.isnan(figure):
                continue
            if found[2] == ">" and not is_admitted:
                limits[kind] = min(limits.get(kind, math.inf), figure - _JUST_UNDER * bool(found[3]))
            elif found[2] == "<" and is_admitted and kind in limits:
                limits[kind] = max(limits[kind], figure - _JUST_UNDER * (not found[3]))


def _admits(access: str, is_local: bool) -> bool:
    values = {each.strip() for each in access.split(";")}
    return bool(values & OPEN or (is_local and values & LOCAL))
