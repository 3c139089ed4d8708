"""The packet as a document, and as Chromium shows and prints it."""

import base64
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from maps import osm, read
from rich_samples import rich_problem
from samples import random_problem, random_week, seeds, with_facilities

import routingmo
from routingmo import Break, InputError, Plan, VehicleType
from routingmo.cli.main import main
from routingmo.export.directions import Guide
from routingmo.export.journeys import Journeys
from routingmo.export.packet.canvas import Canvas
from routingmo.export.packet.ground import Ground
from routingmo.export.packet.lines import lines_of
from routingmo.export.packet.track import LANE, Track
from routingmo.model.notices import collected

NASTY = "</textPath><script>alert(1)</script> & " + "W" * 60
PHONE = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": False}
SHOW_ALL = "document.querySelectorAll('.page').forEach(page => page.style.contentVisibility = 'visible');"
# For each map, the least distance between the middles of two letters of different texts.
CLOSEST_LETTERS = """
return [...document.querySelectorAll('.half > .map')].map(map => {
  const letters = [...map.querySelectorAll('text')].flatMap(text =>
    Array.from({length: text.getNumberOfChars()}, (_, index) => {
      const box = text.getExtentOfChar(index);
      return {text, x: box.x + box.width / 2, y: box.y + box.height / 2};
    }));
  let least = 99;
  for (const a of letters) for (const b of letters)
    if (a.text !== b.text) least = Math.min(least, Math.hypot(a.x - b.x, a.y - b.y));
  return least;
});
"""


def solved(problem):
    return routingmo.solve(problem, "makespan", iterations=300, threads=1).plans[0]


def packet_of(problem, plan, folder):
    routingmo.export_plan(problem, plan, folder / "packet.html")
    return (folder / "packet.html").read_text("utf-8")


def body_of(text):
    return ElementTree.fromstring(text[text.index("<body>") : text.index("</html>")])


def headers_of(text):
    return [tuple(each.text for each in header) for header in body_of(text).iter("header")]


def check_numbers(text):
    """Each line has its number on the map beside it, and no other number is there."""
    halves = [half for half in body_of(text).iterfind(".//div[@class='half']") if half.find(".//ol") is not None]
    for half in halves:
        on_map = sorted(int(each.text) for each in half.iter("text") if each.get("class").startswith("number"))
        assert on_map == [int(each.text) for each in half.iter("i") if each.text]
    return len(halves)


@pytest.fixture(scope="module")
def rounds(instances, tmp_path_factory):
    """Packets of the sample town: for its streets, with a name that is too long, and for bins against the clock."""
    folder, town = tmp_path_factory.mktemp("rounds"), instances / "town.osm"
    (folder / "town.osm").write_text(
        town.read_text("utf-8").replace("Mill Road", NASTY.replace("&", "&amp;").replace("<", "&lt;"))
    )
    assert main(["generate", "bins", "--out", str(folder / "bins.csv")]) == 0
    lorry = VehicleType("Lorry", count=3, capacity=9000, breaks=[Break("30m", ("07:30", "09:00"))])
    with collected():
        streets = routingmo.read(folder / "town.osm", vehicles=2)
        bins = routingmo.read(
            town, stops=folder / "bins.csv", vehicle_types=[lorry], starts_at="06:30", unload_sites=[1]
        )
    for name, problem in (("streets", streets), ("bins", bins)):
        routingmo.export_plan(problem, solved(problem), folder / f"{name}.html")
    return folder, bins


def test_every_line_has_its_arrow_every_stop_its_row_and_text_stays_text(rounds):
    streets, bins = ((rounds[0] / f"{name}.html").read_text("utf-8") for name in ("streets", "bins"))
    assert check_numbers(streets) > 4 and check_numbers(bins) > 4
    assert "<script" not in streets and "http" not in streets and NASTY in "".join(body_of(streets).itertext())
    rows = [each.text.split()[0] for each in body_of(bins).iterfind(".//p[@class='stop']")]
    assert sorted(rows) == sorted(each.id for each in rounds[1].atlas.bins)
    assert "Tip or refill" in bins and "Break of 30" in bins


def test_the_stops_of_a_street_stand_before_the_turn_out_of_it(rounds):
    body = body_of((rounds[0] / "bins.html").read_text("utf-8"))
    assert body.find(".//p[@class='onward']") is not None
    for line in body.iterfind(".//ol/li"):
        for words in ("".join(each.itertext()) for each in line.iter("p")):
            assert not re.search(r"serve \d+\sstops?\b.*\n", words)


@pytest.mark.parametrize("name", ["streets", "bins"])
def test_it_prints_page_for_page_and_no_names_collide(browser, rounds, name):
    browser.get((path := rounds[0] / f"{name}.html").as_uri())
    assert min(browser.execute_script(SHOW_ALL + CLOSEST_LETTERS)) > 6
    for width, height in ((8.27, 11.69), (8.5, 11)):  # A4 and Letter
        printed = browser.execute_cdp_cmd("Page.printToPDF", {"paperWidth": width, "paperHeight": height})
        pages = re.findall(rb"/Type /Page\b", base64.b64decode(printed["data"]))
        assert len(pages) == len(headers_of(path.read_text("utf-8")))


@pytest.mark.parametrize("name", ["streets", "bins"])
def test_it_does_not_scroll_sideways_on_a_phone(browser, rounds, name):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)
    try:
        browser.get((rounds[0] / f"{name}.html").as_uri())
        widths = "const page = document.documentElement; return [innerWidth, page.scrollWidth - page.clientWidth];"
        assert browser.execute_script(SHOW_ALL + widths) == [390, 0]
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def optional_work(seed):
    """With fleets and the clock. It has a plan, since what cannot be served may be left out."""
    problem = rich_problem(seed)
    return problem.replace(tasks=[replace(task, value=1000) for task in problem.tasks])


@settings(settings.get_profile("brief"))
@given(seeds)
def test_any_problem_gets_a_packet(tmp_path, seed):
    kinds = (random_problem, random_week, lambda seed: with_facilities(random_problem(seed), seed), optional_work)
    problem = kinds[seed % len(kinds)](seed)
    plan = routingmo.solve(problem, "cost", iterations=300, threads=1).plans[0]
    text = packet_of(problem, plan, tmp_path)
    assert check_numbers(text) >= sum(bool(route.stops) for route in plan.routes)
    assert not re.search(r"\bnan\b|\binf\b", text)


def test_each_page_of_a_week_has_its_crew_day_and_number_and_each_crew_its_file(instances, tmp_path):
    problem = routingmo.read(instances / "town-week.json")
    plan = routingmo.solve(problem, "cost", iterations=200, threads=1).plans[0]
    routingmo.export_plan(problem, plan, tmp_path / "week.html", by_crew=True)
    headers = headers_of((tmp_path / "week.html").read_text("utf-8"))
    assert headers[0][0] == "For the manager"
    firsts = [day for _, day, number in headers[1:] if number.startswith("Page 1 of")]
    assert firsts == [f"Day {route.day}" for route in plan.routes]
    assert headers_of((tmp_path / "week-crew-2.html").read_text("utf-8")) == [h for h in headers if h[0] == "Crew 2"]


def test_the_names_of_crews_make_safe_and_different_names_of_files(tmp_path):
    problem, _ = read(tmp_path, osm(["de", "ef", "eb"]), depot=ord("e"), vehicles=3)
    routes = zip(solved(problem).routes, ("../Zoë", "zoë?", "***"), strict=True)
    plan, folder = Plan(tuple(replace(route, name=name) for route, name in routes), {}), tmp_path / "out"
    folder.mkdir()
    routingmo.export_plan(problem, plan, folder / "a.gpx", by_crew=True)
    tracks = {path.name: path.read_text("utf-8").count("<trk>") for path in folder.iterdir()}
    assert tracks == {"a.gpx": 3, "a-zoë.gpx": 1, "a-zoë_2.gpx": 1, "a-crew.gpx": 1}
    with pytest.raises(InputError, match="by crew"):
        routingmo.export_plan(problem, plan, folder / "a.geojson", by_crew=True)


def test_the_manager_is_told_what_is_left_out_and_why(tmp_path):
    ways = ["de", ("ef", {"oneway": "yes"}), ("eb", {"maxheight": "2"})]
    problem, _ = read(tmp_path, osm(ways), depot=ord("d"), vehicle_types=[VehicleType("Lorry", height=4)])
    page = "".join(body_of(packet_of(problem, solved(problem), tmp_path)).find("section").itertext())
    assert re.search(r"No legal way there and back\s*ef \(100", page)
    assert re.search(r"limits close them to every vehicle\s*eb \(100", page)


@pytest.mark.parametrize(("traffic", "side"), [("right", 1), ("left", -1)])
def test_passes_along_one_street_lie_side_by_side(tmp_path, traffic, side):
    problem, _ = read(tmp_path, osm(["de"]), depot=ord("d"), traffic=traffic)
    journeys = Journeys(problem := problem.replace(tasks=[replace(problem.tasks[0], passes=4)]))
    (journey,), ground = journeys.of(solved(problem)), Ground(journeys)
    lines, canvas = lines_of(journeys, Guide(journeys), journey), Canvas(ground, ground.frame(ground.places), iter(()))
    track = Track(canvas, lines, traffic == "left")
    middles = [np.median(track.points[track.span([piece])].imag) for line in lines for piece in line.pieces]
    assert (np.array(middles) - track.middle[0].imag) * side / LANE == pytest.approx([0.5, -0.5, 1.5, -1.5], abs=0.05)
