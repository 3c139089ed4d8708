"""Names as people type them: in any case, spacing and Unicode form."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, TypeVar

Item = TypeVar("Item")
_AS_TYPED = str.maketrans("\u2018\u2019\u02bc\u2010\u2011\u2013\u2014", "'''----")


def folded(name: str) -> str:
    """The name in lower case, with single spaces, plain apostrophes and dashes, and nothing invisible."""
    if not name.isascii():
        letters = unicodedata.normalize("NFKC", name).casefold().translate(_AS_TYPED)
        name = unicodedata.normalize("NFKC", "".join(each for each in letters if unicodedata.category(each) != "Cf"))
    return " ".join(name.lower().split())


def unspaced(name: str) -> str:
    return folded(name).replace(" ", "")


class NameIndex(Generic[Item]):
    """Things by name. Park Way finds Parkway only where there is no Park Way."""

    def __init__(self, named: Iterable[tuple[str, Item]]) -> None:
        self._folded: dict[str, list[Item]] = defaultdict(list)
        self._unspaced: dict[str, list[Item]] = defaultdict(list)
        for name, item in named:
            self._folded[key := folded(name)].append(item)
            self._unspaced[key.replace(" ", "")].append(item)

    def find(self, name: str) -> list[Item]:
        return self._folded.get(folded(name)) or self._unspaced.get(unspaced(name), [])
