"""Today's districts, from a column of the street layer or of the stops."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.text import squash
from routingmo.formats.plans.drafts import Draft, Visit
from routingmo.formats.streets.cells import items_in
from routingmo.model.notices import counted, notify
from routingmo.model.problem import Problem


def is_column(given: str | os.PathLike[str]) -> bool:
    """Whether what stands for a file of routes may be a column's name instead."""
    return not os.path.exists(given) and not PurePath(given).suffix


def drafts_by_column(problem: Problem, given: str | os.PathLike[str]) -> list[Draft]:
    """A crew for each value, with its tasks in no order. A job file has put its own folder before the name."""
    records = [list(_records_of(problem, number)) for number in range(1, len(problem.tasks) + 1)]
    columns = {key: None for its in records for record in its for key in record}
    wanted = [squash(os.fspath(given)), squash(PurePath(given).name)]
    if (column := next((key for name in wanted for key in columns if squash(key) == name), None)) is None:
        others = f", and no such column; there are {', '.join(columns)}" * bool(columns)
        raise InputError(f"cannot be read: there is no such file{others}", os.fspath(given))
    drafts: dict[tuple[str, int], Draft] = {}
    divided = 0
    for number, its in enumerate(records, 1):
        crews = Counter(item for record in its for item in items_in(record.get(column))[:1] if item != "<Null>")
        divided += len(crews) > 1
        for name, _ in crews.most_common(1):
            crew = name.removesuffix(".0")
            for day in (service.day for service in problem.choices[number - 1][0]):
                draft = drafts.setdefault((crew.casefold(), day), Draft(crew, day, is_unordered=True))
                draft.visits.append(Visit((number,)))
    if not drafts:
        raise InputError(f"the column {column} is empty for all that is served")
    if divided:
        notify(f"stops that are served together differ in {column}, in {counted(divided, 'task')}; most of them decide")
    return [drafts[key] for key in sorted(drafts, key=lambda key: (key[1], len(key[0]), key[0]))]


def _records_of(problem: Problem, number: int) -> Iterator[Mapping[str, Any]]:
    """Those of a task's stops, whose own cells go before their street's, or else that of its street."""
    atlas, link, of_street = problem.atlas, problem.tasks[number - 1].link, None
    if atlas and atlas.origin and link is not None and (feature := atlas.streets[link].feature) is not None:
        of_street = atlas.origin.records.get(feature)
    for own in [each.columns for each in problem.bins_of(number)] or [None]:
        yield {**(of_street or {}), **(own or {})}
