"""The patrol files of Dhein, de Araújo and Cardoso: vehicles, nodes and shift; coordinates; a matrix of profits."""

from __future__ import annotations

from routingmo.errors import InputError
from routingmo.formats.common.numerals import integer, number
from routingmo.formats.common.text import TITLE, Document, Line, cells, point, without_title
from routingmo.model.network import Node, Point
from routingmo.model.numbers import amount, plain
from routingmo.patrol.model import Patrol

MARKER = TITLE + r"\d++[ \t;]++\d++[ \t;]++[\d.,]++[ \t;]*+$"


def read(document: Document) -> Patrol:
    # The published files have decimal commas, and none has a thousands separator.
    head, *rows = (Line(line.number, line.text.replace(",", ".")) for line in without_title(document.rows()))
    with document.blamed(head):
        vehicles, size, shift = cells(head, "vehicles, nodes, shift")
        n = integer(size, "the number of nodes")
        if len(rows) != 2 * n:
            raise InputError(f"{n} nodes need {n} rows of coordinates and {n} of profits, and {len(rows)} rows follow")
    points: dict[Node, Point] = {}
    profits: dict[tuple[Node, Node], float] = {}
    for node, line in enumerate(rows[:n]):
        with document.blamed(line):
            points[node] = point(*cells(line, "x, y"))
    for tail, line in enumerate(rows[n:]):
        with document.blamed(line):
            row = [amount(number(text, "a profit"), "a profit") for text in line.text.split()]
            if len(row) != n:
                raise InputError(f"expected {n} profits, found {len(row)}")
            profits |= {(tail, head): profit for head, profit in enumerate(row) if profit and head != tail}
    with document.blamed(head):
        return Patrol(
            points,
            profits,
            depot=0,
            vehicles=integer(vehicles, "the number of vehicles"),
            shift=number(shift, "the shift"),
            complete=True,
            name=document.title,
            source=document.source,
        )


def text_of(patrol: Patrol) -> str:
    """The file of a complete patrol whose first node is the depot."""
    nodes = list(patrol.points)
    profits = [[patrol.profits.get((tail, head), 0) for head in nodes] for tail in nodes]
    rows = [(patrol.vehicles, len(nodes), patrol.shift), *patrol.points.values(), *profits]
    return "".join("\t".join(str(plain(value)) for value in row) + "\n" for row in rows)
