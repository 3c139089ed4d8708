"""Maps small enough to work out by hand: nodes are letters on a grid of 100 m at the equator."""

from xml.sax.saxutils import quoteattr

import routingmo
from routingmo.model import notices

BLOCK = 100 / 111_195
#  a b c
#  d e f
#  g h i
PLACES = {name: (index % 3, 2 - index // 3) for index, name in enumerate("abcdefghi")}


def _tags(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())


def osm(ways, relations=(), node_tags=None, metres=None):
    """A way is its letters, or those and its tags. A relation is (from, via, to, tags).

    `metres` places the letters off the grid.
    """
    places = {name: (x / 100, y / 100) for name, (x, y) in metres.items()} if metres else PLACES
    ways = dict((way, {}) if isinstance(way, str) else way for way in ways)
    ids = {letters: number for number, letters in enumerate(ways, 1)}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for name, (x, y) in places.items():
        tags = _tags((node_tags or {}).get(name, {}))
        lines.append(f'<node id="{ord(name)}" lat="{y * BLOCK:.7f}" lon="{10 + x * BLOCK:.7f}">{tags}</node>')
    for letters, tags in ways.items():
        nodes = "".join(f'<nd ref="{ord(name)}"/>' for name in letters)
        lines.append(
            f'<way id="{ids[letters]}">{nodes}{_tags({"highway": "residential", "name": letters, **tags})}</way>'
        )
    for number, (*parts, tags) in enumerate(relations, 1):
        members = [
            (role, each) for role, part in zip(("from", "via", "to"), parts, strict=True) for each in part.split()
        ]
        refs = [
            ("node", ord(each), role) if len(each) == 1 else ("way", ids.get(each, 999), role) for role, each in members
        ]
        listed = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*ref) for ref in refs)
        lines.append(f'<relation id="{number}">{listed}{_tags({"type": "restriction", **tags})}</relation>')
    return "\n".join([*lines, "</osm>"])


def read(folder, text, **settings):
    """The problem and the notices."""
    (folder / "input").write_text(text, encoding="utf-8")
    with notices.collected() as said:
        return routingmo.read(folder / "input", **settings), " ".join(said)


def arcs(problem):
    return sorted(chr(tail) + chr(head) for link in problem.links for tail, head in link.directions)


def served(problem):
    return sorted(problem.atlas.streets[task.link].name for task in problem.tasks)


def cheapest(problem):
    return routingmo.solve(problem, "cost", iterations=300, threads=1).plans[0]


def driven(problem):
    """The junctions that the cheapest plan passes."""
    steps = routingmo.walks(problem, cheapest(problem))[0]
    return chr(steps[0].start) + "".join(chr(step.end) for step in steps)
