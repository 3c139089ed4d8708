"""What a driver sees at a junction, and whether there is anything to decide."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routingmo.export.journeys import Journeys
from routingmo.export.passages import NO_STREET, Passage
from routingmo.maps.carriageways import REVERSAL_DEGREES
from routingmo.maps.geometry import heading, offset, offsets, turn_angle
from routingmo.model.atlas import Street
from routingmo.model.network import Point
from routingmo.model.problem import Problem

# In degrees. A driver who is told nothing goes straight on, or follows the street round a bend.
STRAIGHT, BEND, SHARP = 25, 55, 130  # up to which a road goes straight on, bears off, or turns
CLEAR_LEAD = 20  # by which a road that goes straight on must be straighter than any other
CLEAR_LEAD_IN_BEND = 40
FORK = 45  # between the branches of a fork at most
SAME_LINE = 0.01
ON_STREET = 1  # metres from its middle, within which a stop has no side
COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
MINOR_CLASSES = {"service", "footway", "path", "steps", "track", "cycleway", "bridleway", "pedestrian_area"}


class Turn(NamedTuple):
    words: str
    is_decision: bool = True  # else there is no other way, or none that a driver would take
    angle: float = 0  # positive to the left
    exit: int = 0  # its number, if it leaves a roundabout


CONTINUE = Turn("Continue", False)
TURN_ROUND = Turn("Turn round", True, 180)
DEAD_END = TURN_ROUND._replace(is_decision=False)


class Arm(NamedTuple):
    """A street as it is seen from a junction."""

    street: Street
    heading: complex
    first_step: complex
    is_exit: bool  # it may be entered from here

    @property
    def is_minor(self) -> bool:
        return self.street.road_class in MINOR_CLASSES


class Junctions:
    """They are known by their points, since stops and gates put several nodes at one."""

    def __init__(self, journeys: Journeys) -> None:
        self._journeys, problem, atlas = journeys, journeys.problem, journeys.atlas
        self._links = problem.links if isinstance(problem, Problem) else ()
        self._geographic, self._keeps_left = bool(atlas and atlas.geographic), bool(atlas and atlas.keeps_left)
        self._closed_exits = Counter(atlas.closed_exits if atlas else ())
        self._ends: dict[Point, list[tuple[int, bool]]] = defaultdict(list)  # a link, and whether this is its head
        self._arms: dict[Point, list[Arm]] = {}
        for index, link in enumerate(self._links if journeys.has_points else ()):
            self._ends[journeys.points[link.tail]].append((index, False))
            self._ends[journeys.points[link.head]].append((index, True))

    def arms(self, point: Point) -> list[Arm]:
        """Each street once, though it may have a link for each direction."""
        if point not in self._arms:
            arms: list[Arm] = []
            found = (self._arm(*end) for end in self._ends.get(point, ()))
            for arm in sorted(found, key=lambda arm: not arm.is_exit):
                if arm.heading and not any(_is_same_line(arm.first_step, each.first_step) for each in arms):
                    arms.append(arm)
            self._arms[point] = arms
        return self._arms[point]

    def _arm(self, index: int, is_head: bool) -> Arm:
        link, atlas, points = self._links[index], self._journeys.atlas, self._journeys.points
        street = atlas.streets[index] if atlas else NO_STREET
        shape = street.shape or (points[link.tail], points[link.head])
        return self._along(street, shape[::-1] if is_head else shape, link.two_way or not is_head)

    def _along(self, street: Street, shape: Sequence[Point], is_exit: bool = True) -> Arm:
        second = next((point for point in shape if point != shape[0]), shape[0])
        return Arm(street, heading(shape, self._geographic), heading((shape[0], second), self._geographic), is_exit)

    def has_length(self, passage: Passage) -> bool:
        """The link of a gate has none, nor has that of a single stop."""
        return len(set(self._journeys.shape(passage))) > 1

    def setting_out(self, passage: Passage) -> Turn:
        return Turn(f"Head {_compass(heading(self._journeys.shape(passage), self._geographic))}")

    def bearing(self, first: Passage, last: Passage) -> str:
        """The point of the compass from the start of one passage to the end of another."""
        return _compass(offset(self._journeys.shape(first)[0], self._journeys.shape(last)[-1], self._geographic))

    def side(self, passage: Passage, point: Point) -> str:
        """Of the street, on which a point lies as the driver sees it. Empty if it lies on the street."""
        corners = offsets(point, self._journeys.shape(passage), self._geographic)
        starts, steps = corners[:-1][np.diff(corners) != 0], np.diff(corners)[np.diff(corners) != 0]
        if not len(steps):
            return ""
        nearest = np.abs(starts + steps * np.clip((-starts / steps).real, 0, 1)).argmin()
        aside = (-starts[nearest] / steps[nearest]).imag * abs(steps[nearest])
        return "" if abs(aside) < ON_STREET else "left" if aside > 0 else "right"

    def angle(self, before: Passage, passage: Passage) -> float:
        """In degrees, positive to the left."""
        back, onward = self._journeys.shape(before)[::-1], self._journeys.shape(passage)
        return turn_angle(heading(back, self._geographic), heading(onward, self._geographic))

    def turn(self, before: Passage, passage: Passage) -> Turn:
        back = self._along(before.street, self._journeys.shape(before)[::-1])
        onward = self._along(passage.street, self._journeys.shape(passage))
        others = self._others(passage, back, onward)
        if _is_same_line(back.first_step, onward.first_step):
            return TURN_ROUND if any(arm.is_exit for arm in others) else DEAD_END
        angle = turn_angle(back.heading, onward.heading)
        if passage.step.link is None:  # across open ground
            return _by_angle(angle)
        if others and abs(angle) >= REVERSAL_DEGREES and self.is_one_way(before) and self.is_one_way(passage):
            return TURN_ROUND  # at the tip of a dual carriageway
        if not (back.is_minor or onward.is_minor):
            is_same_street = back.street.name == onward.street.name
            if others and all(arm.is_minor for arm in others) and not is_same_street and abs(angle) > BEND:
                return _by_angle(angle)._replace(is_decision=any(arm.is_exit for arm in others))
            others = [arm for arm in others if not arm.is_minor]
        if rivals := [arm for arm in others if arm.is_exit]:
            return _choice(back, onward, rivals)
        return _by_angle(angle)._replace(is_decision=False) if others and abs(angle) > BEND else CONTINUE

    def _others(self, passage: Passage, *own: Arm) -> list[Arm]:
        arms = self.arms(self._journeys.points[passage.step.start])
        return [arm for arm in arms if not any(_is_same_line(arm.first_step, each.first_step) for each in own)]

    def is_one_way(self, passage: Passage) -> bool:
        return passage.step.link is not None and not self._links[passage.step.link].two_way

    def exit_number(self, ring: Sequence[Passage], leaving: Passage) -> int:
        """Of the exit from a roundabout, counted from where the `ring` last passed its entry."""
        shapes = [self._journeys.shape(each) for each in ring]
        points = [shapes[0][0], *(end for shape in shapes for start, end in pairwise(shape) if start != end)]
        lap = max(index for index, point in enumerate(points[:-1]) if point == points[0])
        passed = sum(len(self._exits(point)) + self._closed_exits[point] for point in points[lap + 1 : -1])
        back, taken = self._along(NO_STREET, shapes[-1][::-1]), self._along(NO_STREET, self._journeys.shape(leaving))
        outwards = 1 if self._keeps_left else -1
        sharpness = [outwards * turn_angle(back.heading, arm.heading) for arm in (taken, *self._exits(points[-1]))]
        return passed + 1 + sum(each > sharpness[0] + SAME_LINE for each in sharpness)

    def _exits(self, point: Point) -> list[Arm]:
        return [arm for arm in self.arms(point) if arm.is_exit and not arm.street.roundabout]


def _compass(direction: complex) -> str:
    return COMPASS[round(turn_angle(-1, direction) / 45) % 8]


def _is_same_line(one: complex, other: complex) -> bool:
    return abs(turn_angle(one, other)) > 180 - SAME_LINE


def _by_angle(angle: float) -> Turn:
    side = "left" if angle > 0 else "right"
    if abs(angle) <= STRAIGHT:
        return CONTINUE
    verb = "Bear" if abs(angle) <= BEND else "Turn" if abs(angle) <= SHARP else "Turn sharp"
    return Turn(f"{verb} {side}", True, angle)


def _choice(back: Arm, onward: Arm, rivals: Sequence[Arm]) -> Turn:
    """The turn where other roads could be taken."""
    angle, angles = turn_angle(back.heading, onward.heading), [turn_angle(back.heading, arm.heading) for arm in rivals]
    if abs(angle) > BEND:
        return _by_angle(angle)
    name, lead = back.street.name, min(map(abs, angles)) - abs(angle)
    goes_elsewhere = any(
        name and arm.street.name == name and abs(its) <= BEND for arm, its in zip(rivals, angles, strict=True)
    )
    if name and onward.street.name == name and not goes_elsewhere and lead > 0:
        return CONTINUE
    leaves_street = goes_elsewhere and onward.street.name != name
    if not leaves_street and lead >= (CLEAR_LEAD if abs(angle) <= STRAIGHT else CLEAR_LEAD_IN_BEND):
        return CONTINUE
    sides = {its < angle for its in angles if abs(its - angle) <= FORK}
    if len(sides) == 2:
        return Turn("Keep to the middle")
    if sides:
        return Turn("Keep left", True, STRAIGHT) if sides == {True} else Turn("Keep right", True, -STRAIGHT)
    return _by_angle(angle) if abs(angle) > STRAIGHT else Turn("Go straight on")
