"""The pieces of HTML that all pages are made of."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from importlib.resources import files

from routingmo.export.journeys import Journeys
from routingmo.export.markup import escaped
from routingmo.export.packet.wording import Run

# Each is drawn round the origin. A turn's arrow is that to the left, and is mirrored for the right.
_SYMBOLS = {
    "north": '<path d="M0-13 4.5 0 0-3-4.5 0z" fill="#111"/><path d="M-3 10V3l6 7V3" stroke="#111"/>',
    "begins": '<circle r="4" fill="#fff" stroke="#111" stroke-width="2"/>',
    "ends": '<path d="M-4-4h8v8h-8z" fill="#fff" stroke="#111"/><path d="M-4-4h4v8h4v-4h-8z" fill="#111"/>',
    "depot": '<path d="M0-7.5 7-1H5V6H-5V-1H-7z" fill="#111" stroke="#fff"/>',
    "tip": '<path d="M-7-5H7L0 7z" fill="#111" stroke="#fff"/>',
    "straight": '<path d="M0 6V-6M-4-2 0-6 4-2"/>',
    "bear": '<path d="M3 6V1L-4-5M-4 0V-5H1"/>',
    "turn": '<path d="M4 6V-2H-5M-2-5.5-5.5-2-2 1.5"/>',
    "sharp": '<path d="M4 6V-6L-5 3M-5-2V3H0"/>',
    "round": '<path d="M4 6V-2a3.5 3.5 0 0 0-7 0V5M-6 2l3 3.5 3-3.5"/>',
    "ring": '<circle cy="-1" r="4"/><path d="M0 3V7"/>',
}


def document(title: str, pages: Iterable[str]) -> str:
    style = (files("routingmo.export") / "page" / "sheet.css").read_text("utf-8")
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f"<title>{escaped(title)}</title><style>{style}</style>"
    symbols = "".join(f'<g id="{name}">{markup}</g>' for name, markup in _SYMBOLS.items())
    start = f'<!doctype html><html lang="en"><head>{head}</head><body><svg class="symbols"><defs>{symbols}</defs></svg>'
    return "\n".join([start, *pages, "</body></html>\n"])


def numbered(journeys: Journeys, name: str, about: str, anchor: str, bodies: Sequence[str]) -> list[str]:
    """Pages that each say whose they are, since printed ones get mixed up."""
    credit = " · ".join(filter(None, (journeys.problem.name, journeys.atlas.attribution if journeys.atlas else "")))
    return [
        f'<section class="page" id="{anchor}-{number}"><header><b>{escaped(name)}</b>'
        f"<span>{escaped(about)}</span><span>Page {number} of {len(bodies)}</span></header>"
        f"{body}<footer>{escaped(credit)}</footer></section>"
        for number, body in enumerate(bodies, 1)
    ]


def half_page(drawing: str, beside: str) -> str:
    return f'<div class="half">{drawing}<div>{beside}</div></div>'


def styled(runs: Iterable[Run]) -> str:
    return "".join(f'<b class="{style}">{escaped(text)}</b>' if style else escaped(text) for text, style in runs)


def facts(pairs: Iterable[tuple[str, str]]) -> str:
    """Without those that have no value."""
    return f"<dl>{''.join(f'<dt>{escaped(name)}</dt><dd>{escaped(value)}</dd>' for name, value in pairs if value)}</dl>"


def symbol(name: str, style: str = "") -> str:
    return f'<svg class="icon {style}" viewBox="-8 -8 16 16"><use href="#{name}"/></svg>'
