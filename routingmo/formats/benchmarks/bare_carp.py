"""CARP as numbers alone: nodes; edges; node, node, cost and demand for each; vehicles; capacity; two bounds."""

from __future__ import annotations

from routingmo.errors import InputError
from routingmo.formats.common.numerals import integer, number
from routingmo.formats.common.text import TITLE, Document, cells, without_title
from routingmo.model.builder import ProblemBuilder
from routingmo.model.limits import MOST_NODES, require_at_most
from routingmo.model.numbers import amount
from routingmo.model.problem import Problem

MARKER = TITLE + r"\d++[ \t;]*+\n[\s;]*+\d++[ \t;]*+$"


def read(document: Document) -> Problem:
    nodes_line, edges_line, *rows = without_title(document.rows())
    with document.blamed(nodes_line):
        require_at_most(nodes := integer(nodes_line.text, "the number of nodes"), MOST_NODES, "nodes")
    with document.blamed(edges_line):
        edges = integer(edges_line.text, "the number of edges")
        found = sum(len(line.text.split()) > 1 for line in rows)
        if found != edges or len(rows) - edges not in (2, 3, 4):
            raise InputError(f"expected {edges} edges, then the vehicles and the capacity; found {found} edges")
    builder = ProblemBuilder()
    for line in rows[:edges]:
        with document.blamed(line):
            tail, head, cost, demand = cells(line, "node, node, cost, demand")
            link = builder.add_link(_node(tail, nodes), _node(head, nodes), number(cost, "a cost"))
            if number(demand, "a demand"):
                builder.serve_link(link, demand=number(demand, "a demand"))
    with document.blamed(rows[edges + 1]):
        capacity = amount(number(rows[edges + 1].text, "the capacity"), "the capacity")
    # The lowest node is the depot. As in CARPLIB, the number of vehicles is no limit.
    depot = 1 if nodes in builder.nodes and 0 not in builder.nodes else 0
    return builder.build(depot=depot, capacity=capacity, name=document.title, source=document.source)


def _node(text: str, count: int) -> int:
    if not 0 <= (node := integer(text, "a node")) <= count:
        raise InputError(f"there is no node {node}: the first line gives {count} nodes")
    return node
