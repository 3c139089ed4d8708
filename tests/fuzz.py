"""Fuzzes one reader with atheris, and leaves an input for each new kind of crash in the current folder.

pip install atheris && python tests/fuzz.py CARPLIB -max_total_time=120
"""

import json
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["routingmo.formats", "routingmo.maps", "routingmo.model"]):
    import routingmo
    import routingmo.formats.plans.routes_file

sys.path.append(str(Path(__file__).parent / "support"))
import maps
import samples
import texts

WORDS = [
    "-1",
    "0",
    "1e999",
    "1e-320",
    "nan",
    "null",
    "true",
    "[]",
    "{}",
    '""',
    "999999999999",
    ";",
    ",",
    ":",
    "=",
    "\n",
]
FOLDER = Path(tempfile.mkdtemp())
FILE, PROBLEM = FOLDER / "input", samples.with_facilities(samples.random_week(5), 5)
SEEN = set()


def seed_text(name):
    if name == "PROBLEM":
        routingmo.write(PROBLEM, FILE)
    elif name == "FRONT":
        routingmo.solve(PROBLEM, iterations=50, start=[[1]]).save(FILE)
    elif name == "OSM":
        return maps.osm(
            ["abc", "beh", ("def", {"oneway": "yes"})], [("def", "e", "beh", {"restriction": "no_left_turn"})]
        )
    elif name == "GEOJSON":
        line = {"type": "LineString", "coordinates": [[0, 0], [0.001, 0], [0.001, 0.001]]}
        feature = {"type": "Feature", "properties": {"oneway": "no", "demand": 2, "name": "A"}, "geometry": line}
        return json.dumps({"type": "FeatureCollection", "features": [feature]})
    elif name == "GRAPHML":
        keys = "".join(f'<key id="{key}" attr.name="{key}"/>' for key in ("x", "y", "length", "geometry"))
        nodes = "".join(f'<node id="{n}"><data key="x">0.00{n}</data><data key="y">0</data></node>' for n in (1, 2))
        edge = '<data key="length">9</data><data key="geometry">LINESTRING (0.001 0, 0.002 0)</data>'
        graph = f'<graph edgedefault="undirected">{nodes}<edge source="1" target="2">{edge}</edge></graph>'
        return f"<graphml>{keys}{graph}</graphml>"
    else:
        return getattr(texts, name)
    return FILE.read_text()


def use(name):
    if name == "FRONT":
        routingmo.check(PROBLEM, routingmo.Front.load(FILE))
    if name in ("FRONT", "ROUTES"):
        routingmo.solve(PROBLEM, iterations=0, threads=1, start=FILE)
    else:
        routingmo.solve(routingmo.read(FILE), iterations=5, threads=1)


def attempt(name, data):
    FILE.write_bytes(data)
    try:
        use(name)
    except routingmo.RoutingError:
        pass
    except Exception as error:
        if (place := (type(error), traceback.extract_tb(error.__traceback__)[-1][:2])) not in SEEN:
            SEEN.add(place)
            Path(f"crash-{name}-{len(SEEN)}").write_bytes(data)
            traceback.print_exception(error, limit=-3)


def main(name, *flags):
    warnings.simplefilter("ignore", UserWarning)
    (corpus := FOLDER / "corpus").mkdir()
    (corpus / "seed").write_text(seed_text(name))
    (FOLDER / "words").write_text("\n".join('"' + "".join(f"\\x{ord(c):02x}" for c in word) + '"' for word in WORDS))
    atheris.Setup(
        [name, str(corpus), f"-dict={FOLDER / 'words'}", "-timeout=20", *flags], lambda data: attempt(name, data)
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
