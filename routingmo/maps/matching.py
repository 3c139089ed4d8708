"""Whether the tags of a street, or the columns of a stop, have the values that a rule asks for."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Any

from routingmo.errors import quoted
from routingmo.model.names import folded

Record = Mapping[str, Any]
MOST_NAMED = 5  # values in one hint
_DECIMAL = re.compile(r"([+-]?)0*(\d+?)(?:[.,](\d*?)0*)?", re.ASCII)
_TRUTHS = {"true": "yes", "false": "no"}


@lru_cache(maxsize=1 << 16)
def _plain(text: str) -> str:
    """One spelling for 31, 031 and 31.0, and for any case and spacing."""
    if len(text := folded(text)) < 40 and (number := _DECIMAL.fullmatch(text)):
        return number[1].strip("+") + number[2] + f".{number[3]}" * bool(number[3])
    return _TRUTHS.get(text, text)


def texts_in(cell: Any) -> list[str]:
    """What a cell says: nothing, one text, or those of a list."""
    if isinstance(cell, list | tuple | set):
        return [text for item in cell for text in texts_in(item)]
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return []
    text = str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()
    return [text] if text else []


class Condition:
    """A key, in any case, and the values that it may have. The empty text is for a tag or a cell that is missing."""

    def __init__(self, key: str, wanted: Sequence[str]) -> None:
        self.key, self.wanted = key, wanted
        self._exact = {_plain(each) for each in wanted if "*" not in each}
        self._patterns = [re.sub(r"[?[]", r"[\g<0>]", folded(each)) for each in wanted if "*" in each]
        self._folded_key = _plain(key)
        # A street without a name is among "*", as it is for --street.
        self._takes_nothing = "" in self._exact or (self._folded_key == "name" and "*" in wanted)
        self._verdicts: dict[str, bool] = {}

    def texts(self, records: Iterable[Record]) -> list[str]:
        return [text for record in records for text in texts_in(self._cell(record))]

    def _cell(self, record: Record) -> Any:
        if self.key in record:
            return record[self.key]
        return next((cell for key, cell in record.items() if _plain(str(key)) == self._folded_key), None)

    def holds(self, records: Iterable[Record]) -> bool:
        """Whether any of the records, which all describe one thing, has a wanted value."""
        texts = self.texts(records)
        return any(map(self._accepts, texts)) if texts else self._takes_nothing

    def _accepts(self, text: str) -> bool:
        if text not in self._verdicts:
            self._verdicts[text] = any(
                _plain(part) in self._exact or any(fnmatchcase(folded(part), each) for each in self._patterns)
                for part in filter(str.strip, {text, *re.split(";| / ", text)})  # several values in one tag
            )
        return self._verdicts[text]

    def misses(self, records: Sequence[Record]) -> list[str]:
        """What it asks for that no record has, in words, with the nearest that there is."""
        counts = Counter(self.texts(records))
        if not counts:
            keys = Counter(str(key) for record in records for key, cell in record.items() if texts_in(cell))
            return [f"nothing has a tag or column {quoted(self.key)}; {_nearest(self.key, keys)}"]
        return [
            f"no {self.key} is {quoted(each)}; {_nearest(each, counts)}"
            for each in self.wanted
            if each and not any(map(Condition(self.key, [each])._accepts, counts))
        ]


def _nearest(wanted: str, counts: Counter[str]) -> str:
    """The most alike, or else the most common."""
    spelled = {folded(text): text for text, _ in counts.most_common()}
    sought = folded(wanted.replace("*", ""))
    alike = [*(text for text in spelled if sought and sought in text), *get_close_matches(sought, spelled, cutoff=0.5)]
    named = ", ".join(quoted(spelled[text]) for text in list(dict.fromkeys(alike or spelled))[:MOST_NAMED])
    if alike:
        return f"the nearest: {named}"
    return f"there are {named}" + f" and {len(spelled) - MOST_NAMED} more" * (len(spelled) > MOST_NAMED)
