"""The crews' packets for real maps: how many lines a driver reads, and what they take to make."""

from __future__ import annotations

import tempfile
import time
from collections import Counter
from pathlib import Path

from bench import Bench, table
from cities import DEPOTS

import routingmo
from routingmo.export.directions import Guide
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.junctions import STRAIGHT
from routingmo.export.packet.lines import lines_of
from routingmo.maps.geometry import heading, turn_angle

# The vehicles, and the seconds of the search.
MAPS = {"helsinki": (3, 5), "monaco": (6, 15), "north-bayreuth": (4, 10), "porto-alegre": (25, 60)}


def against_plain_sheets(bench: Bench) -> str:
    rows = []
    for name in bench.sample(list(MAPS)):
        vehicles, seconds = MAPS[name]
        problem = routingmo.read(bench.path(name), vehicles=vehicles, depot=DEPOTS.get(name))
        plan = routingmo.solve(problem, seconds=bench.seconds(seconds), threads=1).pick()
        rows.append([name, len(plan.routes), *figures_of(problem, plan)])
    header = ["Map", "Crews", "Plain lines", "Lines", "Share", "Turns told", 'Bare "Continue"', "Pages", "MB", "CPU s"]
    return table(header, rows)


def figures_of(problem: routingmo.Problem, plan: routingmo.Plan) -> list[object]:
    journeys = Journeys(problem)
    routes, guide = journeys.of(plan), Guide(journeys)
    lines = [line for journey in routes for line in lines_of(journeys, guide, journey)]
    plain = sum(plain_lines(journeys, guide, journey) for journey in routes)
    turns = sum(leg.turn.words != "Continue" for line in lines for leg in line.legs)
    bare = sum(line.is_bare for line in lines)
    with tempfile.TemporaryDirectory() as folder:
        started = time.process_time()
        routingmo.export_plan(problem, plan, path := Path(folder, "packet.html"))
        seconds, data = time.process_time() - started, path.read_bytes()
    counts = [f"{plain:,}", f"{len(lines):,}", f"{len(lines) / plain:.0%}", f"{turns:,}", f"{bare / len(lines):.1%}"]
    return [*counts, data.count(b"<header>"), f"{len(data) / 1e6:.1f}", f"{seconds:.0f}"]


def plain_lines(journeys: Journeys, guide: Guide, journey: Journey) -> int:
    """Of the first release's sheet: one for each change of name or action, and each bend at a junction."""
    degrees = Counter(node for link in journeys.problem.links for node in {link.tail, link.head})
    count = bool(journey.passages)
    for before, passage in zip(journey.passages, journey.passages[1:], strict=False):
        back, onward = journeys.shape(before)[::-1], journeys.shape(passage)
        if before.street.roundabout or passage.street.roundabout:
            turns = before.street.roundabout != passage.street.roundabout
        else:
            angle = turn_angle(heading(back, True), heading(onward, True))
            turns = back == onward or (degrees[passage.step.start] != 2 and abs(angle) > STRAIGHT)
        count += turns or (before.action, guide.name(before)) != (passage.action, guide.name(passage))
    return count
