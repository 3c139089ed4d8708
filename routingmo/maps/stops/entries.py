"""A list of stops as a reader hands it over, and the account of those that are left out."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from routingmo.errors import InputError
from routingmo.maps.geometry import is_inside
from routingmo.maps.layout import Way
from routingmo.maps.options import MapOptions
from routingmo.maps.rulebook import Rulebook
from routingmo.maps.rules import NO_TERMS, Terms
from routingmo.model.bins import Bin
from routingmo.model.clock import within
from routingmo.model.network import Point
from routingmo.model.notices import counted, notify

MOST_LISTED = 200  # rows in one notice
NO_POSITION = "without a position"
NOT_CHOSEN = "outside the area, or that a rule or a frequency of 0 leaves unserved"


@dataclass(slots=True)
class Entry:
    """A stop while its problem is made."""

    bin: Bin
    row: int  # in its file, or the number of its feature
    terms: Terms = NO_TERMS
    is_depot: bool = False
    district: tuple[str, ...] = ()  # what its row says of who serves it today

    @property
    def point(self) -> Point:
        assert self.bin.point is not None
        return self.bin.point

    @property
    def has_clock(self) -> bool:
        return bool(self.terms.between or self.terms.not_between) or self.terms.deadline is not None

    def leave_out(self, why: str) -> None:
        self.bin = replace(self.bin, node=None, left_out=why)


@dataclass
class StopList:
    path: str
    entries: list[Entry]
    noun: str = "row"  # or feature
    crs: str = ""  # that its positions were given in

    @property
    def active(self) -> list[Entry]:
        return [entry for entry in self.entries if not entry.bin.left_out]

    @property
    def bins(self) -> list[Bin]:
        return [entry.bin for entry in self.active]

    @property
    def left_out(self) -> list[Bin]:
        return [entry.bin for entry in self.entries if entry.bin.left_out]

    @contextmanager
    def blamed(self, row: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error_at(row, error.cause) from None

    def error_at(self, row: int, cause: str) -> InputError:
        if self.noun == "row":
            return InputError(cause, self.path, row)
        return InputError(f"{self.noun} {row}: {cause}", self.path)

    def nothing_to_serve(self) -> InputError:
        counts = Counter(each.left_out for each in self.left_out)
        causes = ", and ".join(f"{counted(count, 'stop')} {why}" for why, count in counts.most_common())
        return InputError("there is no stop to serve" + f"; it has {causes}" * bool(causes), self.path)

    def listed(self, entries: Sequence[Entry]) -> str:
        rows = ", ".join(f"{entry.row} (id {entry.bin.id})" for entry in entries[:MOST_LISTED])
        more = f" and {len(entries) - MOST_LISTED} more, which info lists" * (len(entries) > MOST_LISTED)
        return f"{self.noun}{'s' * (len(entries) > 1)} {rows}{more}"

    def report_left_out(self) -> None:
        by_cause = defaultdict(list)
        for entry in self.entries:
            by_cause[entry.bin.left_out].append(entry)
        for why, entries in by_cause.items():
            if why:
                which = f": {self.listed(entries)}" * (why != NOT_CHOSEN)
                notify(f"{self.path}: left out {counted(len(entries), 'stop')} {why}{which}")

    def keep_to_area(self, options: MapOptions) -> None:
        if options.area is not None:
            active = self.active
            for entry, is_in in zip(active, is_inside([each.point for each in active], options.area), strict=True):
                if not (is_in or entry.is_depot):
                    entry.leave_out(NOT_CHOSEN)

    def apply_rules(
        self, entries: Sequence[Entry], rulebook: Rulebook, ways: Sequence[Way | None], type_names: Sequence[str]
    ) -> None:
        """Add what the rules say of each entry, and of the way that it is on, to what its own row says."""
        records = [{"id": each.bin.id, "name": each.bin.name, **(each.bin.columns or {})} for each in entries]
        ruled = rulebook.terms_of_stops(records, [each.point for each in entries], ways)
        for entry, terms in zip(entries, ruled, strict=True):
            if entry.terms is terms is NO_TERMS:
                continue
            with self.blamed(entry.row):
                _require_known(entry.terms.vehicles or (), type_names)
                entry.terms = _combined(entry.terms, terms)
            if entry.terms.closed or not entry.terms.serves(True):
                entry.leave_out(NOT_CHOSEN)


def _require_known(names: Sequence[str], known: Sequence[str]) -> None:
    for name in (name for name in names if name not in known):
        there_are = f"there are {', '.join(map(repr, known))}" if known else "none is given"
        raise InputError(f"{name!r} is no vehicle type; {there_are}; to ignore the column, give --columns vehicle=")


def _combined(own: Terms, ruled: Terms) -> Terms:
    """The hours and vehicles of both hold. In all else the rules have the last word."""
    terms = own._replace(**ruled.stated())
    if own.deadline is not None and ruled.deadline is not None:
        terms = terms._replace(deadline=min(own.deadline, ruled.deadline))
    if own.between and ruled.between:
        terms = terms._replace(between=tuple(part for each in ruled.between for part in within(own.between, *each)))
        if not terms.between:
            raise InputError("its window lies outside the hours that a rule gives it")
    if own.vehicles and ruled.vehicles:
        terms = terms._replace(vehicles=tuple(name for name in own.vehicles if name in ruled.vehicles))
        if not terms.vehicles:
            raise InputError("none of its vehicles is among those that a rule gives it")
    return terms
