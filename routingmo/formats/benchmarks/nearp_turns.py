"""NEARP with turn costs (Vidal). A turn that is not listed is banned; at the depot all are free."""

from __future__ import annotations

from collections import Counter

from routingmo.errors import InputError, quoted
from routingmo.formats.benchmarks import nearp
from routingmo.formats.benchmarks.header import Header
from routingmo.formats.common.numerals import number
from routingmo.formats.common.text import Document, Line, cells, point, squash
from routingmo.model.builder import ProblemBuilder
from routingmo.model.network import BANNED, Network
from routingmo.model.numbers import amount, show
from routingmo.model.problem import Problem

MARKER = r"#Nb-Turns|-+TURNS-"

_SECTIONS = ("nodes", "edges", "arcs", "turns")


def read(document: Document) -> Problem:
    header, rows = _sort_lines(document)
    builder = ProblemBuilder()
    counts = Counter(dict.fromkeys([*_SECTIONS, "required nodes", "required edges", "required arcs"], 0))
    # Turns come last, because they need their links.
    for section, line in sorted(rows, key=lambda row: row[0] == "turns"):
        with document.blamed(line):
            counts[section] += 1
            if section == "turns":
                _add_turn(builder, header, line)
            elif _add_node(builder, header, line) if section == "nodes" else _add_link(builder, header, section, line):
                counts[f"required {section}"] += 1
    header.check_counts(counts)
    builder.ban_other_turns(except_at=[header.depot()])
    return nearp.build(builder, header, document)


def _sort_lines(document: Document) -> tuple[Header, list[tuple[str, Line]]]:
    header, rows, section = Header(document, {**nearp.KEYS, "turns": ["#Nb-Turns"]}, ["Optimal value"]), [], ""
    for line in document.rows():
        if line.text.startswith("-") and squash(line.text).lower() in _SECTIONS:
            section = squash(line.text).lower()
        elif not section or header.knows(line.text):
            with document.blamed(line):
                header.add(line)
        elif not line.text.upper().startswith("INDEX"):
            rows.append((section, line))
    return header, rows


def _add_node(builder: ProblemBuilder, header: Header, line: Line) -> bool:
    node, demand, required, x, y = cells(line, "node, demand, required, x, y")
    builder.add_node(header.node(node), point(x, y))
    if _flag(required):
        builder.serve_node(header.node(node), demand=number(demand, "a demand"))
    return _flag(required)


def _add_link(builder: ProblemBuilder, header: Header, section: str, line: Line) -> bool:
    tail, head, demand, required, cost = cells(line, "node, node, demand, required, cost")
    link = builder.add_link(header.node(tail), header.node(head), number(cost, "a cost"), two_way=section == "edges")
    if _flag(required):
        builder.serve_link(link, demand=number(demand, "a demand"))
    return _flag(required)


def _add_turn(builder: ProblemBuilder, header: Header, line: Line) -> None:
    *nodes, cost_text, _ = cells(line, "node, node, node, cost, type")
    before, node, after = map(header.node, nodes)
    cost = amount(number(cost_text, "a turn's cost"), "a turn's cost")
    builder.set_turn(before, node, after, 0 if node == header.depot() else cost)


def _flag(text: str) -> bool:
    if text not in ("0", "1"):
        raise InputError(f"IS-REQUIRED must be 0 or 1, not {quoted(text)}")
    return text == "1"


def text_of(problem: Problem) -> str:
    """The file of a generated problem: nodes numbered from 1 with coordinates, no parallel links, every turn listed."""
    assert isinstance(problem.network, Network)
    demands = {(task.node, task.link): f"{show(task.demand)}\t1" for task in problem.tasks}
    turns = [turn for turn in problem.network.turns if turn.cost != BANNED]
    lines = [*nearp.header_lines(problem, "-"), f"#Nb-Turns:\t{len(turns)}"]
    lines += ["", "----------NODES----------", "INDEX\tQTY\tIS-REQUIRED\tX\tY"]
    for node, (x, y) in problem.network.coordinates.items():
        lines.append("\t".join([str(node), demands.get((node, None), "0\t0"), show(x), show(y)]))
    for section in ("EDGES", "ARCS"):
        lines += ["", f"----------{section}----------", "INDEX-I\tINDEX-J\tQTY\tIS-REQUIRED\tTR-COST"]
        for index, link in enumerate(problem.links):
            if link.two_way == (section == "EDGES"):
                service = demands.get((None, index), "0\t0")
                lines.append(f"{link.tail}\t{link.head}\t{service}\t{show(link.cost)}")
    lines += ["", "----------TURNS----------", "INDEX-I\tINDEX-J\tINDEX-K\tCOST\tTYPE"]
    for turn in turns:
        before, after = (
            link.tail if link.head == turn.node else link.head
            for link in (problem.links[turn.arrive_by], problem.links[turn.leave_by])
        )
        lines.append(f"{before}\t{turn.node}\t{after}\t{show(turn.cost)}\t{'U' if before == after else 'O'}")
    return "\n".join(lines) + "\n"
