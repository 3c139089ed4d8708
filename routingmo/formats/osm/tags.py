"""What the tags of OpenStreetMap mean for one way of travelling."""

from __future__ import annotations

import math
import re
from collections import Counter
from functools import lru_cache
from itertools import compress

from routingmo.formats.osm.size_tags import LOCAL, NODE_KEYS, OPEN, Tags, is_by_size, size_limits
from routingmo.maps.layout import Layout, SizeLimits, Way
from routingmo.maps.options import ORDINARY
from routingmo.model.network import Node
from routingmo.model.restrictions import UNLIMITED

# The most specific key decides.
MODES = {
    "car": ("motorcar", "motor_vehicle", "vehicle"),
    "lorry": ("hgv", "motorcar", "motor_vehicle", "vehicle"),
    "foot": ("foot",),
}
ROADS = {*ORDINARY, "motorway", "trunk", "service", "road"}
PATHS = ROADS - {"motorway"} | {"footway", "pedestrian", "path", "steps", "track"}
PATHS_IF_SIGNED = {"cycleway", "bridleway"}
NO_THROUGH_SERVICE = {"driveway", "parking_aisle", "drive-through", "emergency_access"}
# Without an access tag these let a vehicle through, and all others stop it. Only those of the last set stop a walker.
PASSABLE = {
    *("no", "gate", "lift_gate", "swing_gate", "sliding_gate", "toll_booth", "border_control", "cattle_grid"),
    *("entrance", "sally_port", "height_restrictor", "kerb", "bump_gate", "arch"),
}
SOLID = {"wall", "fence", "hedge", "retaining_wall", "city_wall", "ditch"}
IMPASSABLE = {"impassable": "yes", "status": "impassable"}
TURNING_PLACES = {"turning_circle", "turning_loop", "mini_roundabout"}
OLD_TIME_KEYS = ("day_on", "day_off", "hour_on", "hour_off", "time")


class Rules:
    def __init__(self, travel: str, ignored: Counter[str]) -> None:
        self._travel, self._modes, self._ignored = travel, MODES[travel], ignored
        self._on_foot = travel == "foot"
        self._access_keys = {mode + side for mode in (*self._modes, "access") for side in ("", ":forward", ":backward")}
        self._own_modes = [mode for mode in self._modes if (travel, mode) != ("lorry", "motorcar")]

    @property
    def node_keys(self) -> list[str]:
        """A node without any of these has no rule."""
        access = [mode + suffix for mode in (*self._modes, "access") for suffix in ("", ":conditional")]
        return ["barrier", "highway", "noexit", *IMPASSABLE, *access, *NODE_KEYS]

    def way(self, tags: Tags, nodes: list[Node]) -> Way | None:
        """The way that these tags describe. None for what is no road, or is closed."""
        if not self.is_road(tags) or self._is_impassable(tags):
            return None
        is_open = self._access_keys.isdisjoint(tags)
        access = ["yes"] * 2 if is_open else [self._access(tags, side) or "yes" for side in (":forward", ":backward")]
        forward, backward = (
            bool(_values(allowed) & (OPEN | LOCAL)) and is_with_the_flow
            for allowed, is_with_the_flow in zip(access, self._flow(tags), strict=True)
        )
        if not (forward or backward):
            return None
        self._count_ignored(tags)
        limit, limit_back = self._speed_limits(tags)
        return Way(
            nodes,
            name=tags.get("name") or tags.get("ref", ""),
            kind=self._kind(tags),
            ref=tags.get("ref", ""),
            destination=tags.get("destination") or tags.get("destination:street") or tags.get("destination:ref", ""),
            forward=forward,
            backward=backward,
            roundabout=tags.get("junction") in ("roundabout", "circular"),
            through_traffic=any(_values(allowed) & OPEN for allowed in compress(access, (forward, backward))),
            speed_limit=limit,
            backward_speed_limit=None if limit_back == limit else limit_back or math.inf,
            size_limits=self.size_limits(tags),
        )

    def size_limits(self, tags: Tags) -> SizeLimits | None:
        return None if self._on_foot else size_limits(tags, self._ignored)

    def mark_node(self, layout: Layout, node: Node, tags: Tags) -> None:
        """Enter a node as a barrier, a limit on size or a turning place. One that lets local traffic pass lets us."""
        if self.blocks(tags):
            layout.barriers.add(node)
        elif (limits := self.size_limits(tags)) and (
            limit := limits.local_forward.least(limits.local_backward)
        ) != UNLIMITED:
            layout.node_limits[node] = limit
        if is_turning_place(tags):
            layout.turning_places.add(node)

    def blocks(self, tags: Tags) -> bool:
        """Whether a node cannot be passed."""
        self._count_ignored(tags)
        if ("barrier" in tags and tags.get("locked") == "yes") or self._is_impassable(tags):
            return True
        if access := self._access(tags):
            return not _values(access) & (OPEN | LOCAL)
        barrier = tags.get("barrier", "no")
        return barrier in SOLID if self._on_foot else barrier not in PASSABLE

    def restriction(self, tags: Tags) -> str | None:
        """The kind of a relation, such as no_left_turn, if it applies."""
        modes = self._own_modes
        keys = [f"restriction:{mode}" for mode in modes] + ["restriction"] * (not self._on_foot)
        if _values(tags.get("except", "")).intersection(modes) or tags["type"] not in ("restriction", *keys):
            return None
        kind = next((tags[key] for key in keys if key in tags), None)
        if any(f"{key}:conditional" in tags for key in keys) or (kind and any(key in tags for key in OLD_TIME_KEYS)):
            self._ignored["conditional turn restriction"] += 1
        if kind and kind != "none" and not kind.startswith(("no_", "only_")):
            self._ignored["unreadable turn restriction"] += 1
        return kind if kind and kind.startswith(("no_", "only_")) and kind != "no_right_turn_on_red" else None

    def is_road(self, tags: Tags) -> bool:
        kind = tags.get("highway", "").removesuffix("_link")
        if self._on_foot:
            return (kind in PATHS and tags.get("motorroad") != "yes") or (kind in PATHS_IF_SIGNED and "foot" in tags)
        return kind in ROADS and tags.get("area") != "yes" and tags.get("service") not in NO_THROUGH_SERVICE

    def _is_impassable(self, tags: Tags) -> bool:
        """Smoothness is for wheels only."""
        is_too_rough = tags.get("smoothness") == "impassable" and not self._on_foot
        return is_too_rough or any(tags.get(key) == value for key, value in IMPASSABLE.items())

    def _kind(self, tags: Tags) -> str:
        """The outline of a square can be walked, but is no street."""
        return "pedestrian_area" if (tags["highway"], tags.get("area")) == ("pedestrian", "yes") else tags["highway"]

    def _speed_limits(self, tags: Tags) -> tuple[float | None, float | None]:
        """Forward and backward. A limit for all traffic and one for our mode both hold."""
        if not any(key.startswith("maxspeed:") for key in tags):
            return (speed_in(tags.get("maxspeed", "")),) * 2
        return self._speed_limit(tags, ":forward"), self._speed_limit(tags, ":backward")

    def _speed_limit(self, tags: Tags, side: str) -> float | None:
        modes = ("", *(f":{mode}" for mode in self._own_modes))
        keys = ([f"maxspeed{each}" for each in (mode + side, side + mode, mode)] for mode in modes)
        limits = (speed_in(next((tags[key] for key in each if key in tags), "")) for each in keys)
        return min(filter(None, limits), default=None)

    def _access(self, tags: Tags, side: str = "") -> str | None:
        keys = (key for mode in (*self._modes, "access") for key in (mode + side, mode))
        return next((tags[key] for key in keys if key in tags), None)

    def _flow(self, tags: Tags) -> tuple[bool, bool]:
        keys = [f"oneway:{mode}" for mode in self._modes] + ["oneway"] * (not self._on_foot)
        is_implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
        value = next((tags[key] for key in keys if key in tags), "yes" if is_implied and not self._on_foot else "no")
        if value == "reversible":
            self._ignored["reversible road"] += 1
            return False, False
        return value not in ("-1", "reverse"), value not in ("yes", "true", "1")

    def _count_ignored(self, tags: Tags) -> None:
        conditional = (key for key in tags if key.endswith(":conditional") and not is_by_size(tags[key]))
        if any(key.partition(":")[0] in (*self._modes, "access", "oneway") for key in conditional):
            self._ignored["conditional access or one-way rule"] += 1


class FirstEditionRules(Rules):
    """For fronts that were saved under them: only barriers close nodes, and only `maxspeed` limits speed."""

    @property
    def node_keys(self) -> list[str]:
        return ["barrier"]

    def size_limits(self, tags: Tags) -> SizeLimits | None:
        return None

    def _is_impassable(self, tags: Tags) -> bool:
        return False

    def _kind(self, tags: Tags) -> str:
        return tags["highway"]

    def _speed_limit(self, tags: Tags, side: str) -> float | None:
        return speed_in(tags.get("maxspeed", ""))


def is_turning_place(tags: Tags) -> bool:
    return tags.get("highway") in TURNING_PLACES


@lru_cache(maxsize=256)
def _values(text: str) -> frozenset[str]:
    return frozenset(value.strip() for value in text.split(";"))


@lru_cache(maxsize=256)
def speed_in(text: str) -> float | None:
    """A speed limit in km/h. None for a limit such as "walk" or "DE:urban"."""
    found = re.match(r"\s*(\d{1,3}(?:\.\d+)?)\s*(mph)?", text, re.ASCII)
    return float(found[1]) * (1.609344 if found[2] else 1) if found and float(found[1]) >= 1 else None
