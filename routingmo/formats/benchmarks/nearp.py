"""NEARP: required nodes, edges and arcs. Service costs are a constant that the literature leaves out."""

from __future__ import annotations

import re
from collections import Counter

from routingmo.formats.benchmarks.header import Header
from routingmo.formats.common.numerals import number
from routingmo.formats.common.text import Document, Line, cells
from routingmo.model.builder import ProblemBuilder
from routingmo.model.numbers import show
from routingmo.model.problem import Problem

MARKER = r"#Required[ \t]+N"

KEYS = {
    "name": ["Name"],
    "vehicles": ["#Vehicles"],
    "capacity": ["Capacity"],
    "depot": ["Depot Node", "Depot"],
    "nodes": ["#Nodes"],
    "edges": ["#Edges"],
    "arcs": ["#Arcs"],
    "required nodes": ["#Required N"],
    "required edges": ["#Required E"],
    "required arcs": ["#Required A"],
}
# A required node may also have a name, as in "Nmill 4 0".
_LABEL = re.compile(r"(NrE|NrA|N|E|A)(?:\d+\b|(?<=^N)[^\s:]++\s++[\d.]++\s++[\d.]++$)", re.IGNORECASE)
_HEADING = re.compile(r"(Re[NEA]\.|EDGE|ARC):?\s|-1$", re.IGNORECASE)


def read(document: Document) -> Problem:
    header, rows = _sort_lines(document)
    builder = ProblemBuilder()
    counts = Counter(dict.fromkeys(["edges", "arcs", "required nodes", "required edges", "required arcs"], 0))
    for label, line in rows:
        with document.blamed(line):
            counts.update(_add_row(builder, header, label, line))
    header.check_counts(counts)
    return build(builder, header, document)


def build(builder: ProblemBuilder, header: Header, document: Document) -> Problem:
    return builder.build(
        depot=header.depot(),
        capacity=header.amount("capacity"),
        vehicles=header.fleet(),
        name=header.title(),
        source=document.source,
    )


def _sort_lines(document: Document) -> tuple[Header, list[tuple[str, Line]]]:
    header, rows = Header(document, KEYS, ["Optimal value"]), []
    for line in _once(document.rows()):
        if label := _LABEL.match(line.text):
            rows.append((label[1].upper(), line))
        elif not _HEADING.match(line.text) and (header.knows(line.text) or not rows):
            # Free text after the first row is a comment. A mistyped row is caught by the header's counts.
            with document.blamed(line):
                header.add(line)
    return header, rows


def _once(lines: list[Line]) -> list[Line]:
    """Some published files hold their whole text twice."""
    texts, half = [line.text for line in lines], len(lines) // 2
    return lines[:half] if texts[:half] == texts[half:] else lines


def _add_row(builder: ProblemBuilder, header: Header, label: str, line: Line) -> list[str]:
    """Returns the header's counts that the row adds to."""
    if label == "N":
        name, demand, _ = cells(line, "node, demand, service cost")
        builder.add_node(header.node(name[1:]))
        builder.serve_node(header.node(name[1:]), demand=number(demand, "a demand"))
        return ["required nodes"]
    kind, required = "edges" if label.endswith("E") else "arcs", len(label) == 1
    _, tail, head, cost, *service = cells(line, "label, node, node, cost" + ", demand, service cost" * required)
    link = builder.add_link(header.node(tail), header.node(head), number(cost, "a cost"), two_way=kind == "edges")
    if required:
        builder.serve_link(link, demand=number(service[0], "a demand"))
    return [kind, f"required {kind}"] if required else [kind]


def header_lines(problem: Problem, separator: str) -> list[str]:
    """`separator` stands between "#Required" and its letter."""
    served = [problem.links[task.link] for task in problem.tasks if task.link is not None]
    edges, served_edges = sum(link.two_way for link in problem.links), sum(link.two_way for link in served)
    entries = {
        "Name": problem.name,
        "#Vehicles": problem.vehicles or -1,
        "Capacity": show(problem.capacity),
        "Depot Node" if separator == " " else "Depot": problem.depot,
        "#Nodes": len(problem.network.nodes),
        "#Edges": edges,
        "#Arcs": len(problem.links) - edges,
        f"#Required{separator}N": len(problem.tasks) - len(served),
        f"#Required{separator}E": served_edges,
        f"#Required{separator}A": len(served) - served_edges,
    }
    return [f"{key}:\t{value}" for key, value in entries.items()]


def text_of(problem: Problem) -> str:
    """The file of a generated problem: nodes numbered from 1, at most one task in a place, no turns."""
    demands = {task.link: show(task.demand) for task in problem.tasks if task.link is not None}
    lines = [*header_lines(problem, " "), "", "ReN.\tDEMAND\tS. COST"]
    lines += [f"N{task.node}\t{show(task.demand)}\t0" for task in problem.tasks if task.link is None]
    for heading, label in (("ReE.", "E"), ("EDGE", "NrE"), ("ReA.", "A"), ("ARC", "NrA")):
        two_way, required = label.endswith("E"), len(label) == 1
        lines += ["", f"{heading}\tFROM N.\tTO N.\tT. COST" + "\tDEMAND\tS. COST" * required]
        chosen = [i for i, link in enumerate(problem.links) if (link.two_way, i in demands) == (two_way, required)]
        for count, index in enumerate(chosen, 1):
            link = problem.links[index]
            service = f"\t{demands[index]}\t0" if required else ""
            lines.append(f"{label}{count}\t{link.tail}\t{link.head}\t{show(link.cost)}{service}")
    return "\n".join(lines) + "\n"
