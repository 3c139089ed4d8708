"""How much room text takes. Pages and maps are laid out before any browser sees them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

# Of Arial and the fonts that stand in for it, in hundredths of the font's size. Any other letter has the usual width.
_WIDTHS = {
    22: "ijl'",
    28: " \u00a0ftI.,:;/![]",
    33: "r-()",
    50: "cksvxyzJ",
    61: "FTZLß",
    67: "ABEKPSVXY&",
    72: "wCDHNRU",
    78: "GOQ",
    84: "mM",
    100: "W@%\u2192\u2014",
}
_WIDTH_OF = {letter: width / 100 for width, letters in _WIDTHS.items() for letter in letters}
USUAL_WIDTH, OTHER_SCRIPT_WIDTH, BOLD = 0.56, 0.66, 1.09
_SHORT_FORMS = {
    r"\bAvenue\b": "Av.",
    r"\bAvenida\b": "Av.",
    r"\bBoulevard\b": "Bd",
    r"^Chemin\b": "Ch.",
    r"^Impasse\b": "Imp.",
    r"^Route\b(?= \D)": "Rte",
    r"^Rua\b": "R.",
    r"^Travessa\b": "Tv.",
    r"\bDoutor\b": "Dr.",
    r"\bProfessor\b": "Prof.",
    r"(?<=[sS]tr)a(?:ß|ss)e\b": ".",
    r"(?<= )Street$": "St",
    r"(?<= )Road$": "Rd",
}


@lru_cache(maxsize=1 << 14)
def width_of(text: str) -> float:
    """In multiples of the font's size."""
    return sum(map(_letter_width, unicodedata.normalize("NFD", text)))


def _letter_width(letter: str) -> float:
    if letter in _WIDTH_OF or letter < "\u0300":
        return _WIDTH_OF.get(letter, USUAL_WIDTH)
    if unicodedata.combining(letter):
        return 0
    return 1 if unicodedata.east_asian_width(letter) in "WF" else OTHER_SCRIPT_WIDTH


def rows_of(runs: Iterable[tuple[str, str]], room: float) -> int:
    """The rows that texts wrap to, in `room` times the font's size. A text with a style is bold."""
    rows, used, word = 1, 0.0, 0.0
    for text, style in (*runs, (" ", "")):
        for part in re.split("([ \n])", text):
            if part not in (" ", "\n"):
                word += width_of(part) * (BOLD if style else 1)
                continue
            if used and used + word > room:
                rows, used = rows + 1, 0
            more, used = divmod(used + word, room)
            rows, used, word = rows + int(more) + (part == "\n"), (used + width_of(" ")) * (part == " "), 0
    return rows


@lru_cache(maxsize=1 << 14)
def shortened(name: str) -> str:
    """A street's name as maps print it."""
    for pattern, short in _SHORT_FORMS.items():
        name = re.sub(pattern, short, name)
    return name
