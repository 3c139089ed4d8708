"""Which two columns of a list of stops are its coordinates."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import product

from routingmo.formats.common.text import squash

# The most telling first.
LONGITUDES = (
    "lon lng long longitude stoplon longitud longitudine laengengrad langengrad lengtegraad længdegrad lengdegrad"
    " długoscgeograficzna долгота londd gpslon lonwgs84"
)
LATITUDES = (
    "lat latitude stoplat latitud latitudine breitengrad breedtegraad breddegrad szerokoscgeograficzna широта latdd"
    " gpslat latwgs84"
)
EASTINGS = "x xcoord coordx coordenadax xcoordinate pointx utmx easting eastings rechtswert"
NORTHINGS = "y ycoord coordy coordenaday ycoordinate pointy utmy northing northings hochwert"
_SYSTEMS = ((LONGITUDES, LATITUDES), (EASTINGS, NORTHINGS))
_DOUBTFUL = ("lange laenge east ost e", "breite north nord n")
_REMARK = re.compile(r"\s*[(\[].*[)\]]\s*$")  # such as a unit

Axes = tuple[str, str]  # the columns of x and y


def plain(name: str) -> str:
    return squash(unicodedata.normalize("NFKD", name)).lower()


def spellings(name: str) -> set[str]:
    """A usual name may have accents, and a remark in brackets."""
    return {plain(name), plain(_REMARK.sub("", name))}


def words_in(name: str) -> list[str]:
    """Of Bin_Lat, GPS latitude or binLat."""
    return [word for each in re.split(r"[\s_.:/()\[\]-]+|(?<=[a-z])(?=[A-Z])", name) if (word := plain(each))]


def axes_in(header: Sequence[str]) -> list[Axes]:
    """The pairs of columns that may be a position, the surest first."""
    usual = [pair for names in _SYSTEMS for pair in _named(header, *names)]
    # Several such pairs are the ends of streets or of trips.
    longer = [pairs[0] for names in _SYSTEMS if len(pairs := list(_alike_but_for(header, *names))) == 1]
    return list(dict.fromkeys([*usual, *longer, *_named(header, *_DOUBTFUL)]))


def is_doubtful(column: str) -> bool:
    """Whether only its cells can show it to be a coordinate, and no width or count."""
    return not spellings(column).isdisjoint(" ".join(_DOUBTFUL).split())


def is_longitude(column: str) -> bool:
    return bool(re.search("lon|lng|grad|graad|lange|laenge|geograf|долгота", plain(column)))


def _named(header: Sequence[str], *names: str) -> Iterator[Axes]:
    spelled = {spelling: column for column in reversed(header) for spelling in spellings(column)}
    xs, ys = ([spelled[name] for name in each.split() if name in spelled] for each in names)
    return product(xs, ys)


def _alike_but_for(header: Sequence[str], *names: str) -> Iterator[Axes]:
    """Columns whose names differ only in the word for their axis."""
    xs, ys = (_by_other_words(header, each.split()) for each in names)
    return ((xs[rest], ys[rest]) for rest in xs if rest in ys and xs[rest] != ys[rest])


def _by_other_words(header: Sequence[str], axis: Sequence[str]) -> dict[tuple[str, ...], str]:
    worded = ((column, words_in(column)) for column in header)
    return {
        tuple(word for word in words if word not in axis): column
        for column, words in worded
        if any(word in axis for word in words)
    }
