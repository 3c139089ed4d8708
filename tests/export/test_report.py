"""The report, in headless Chromium."""

import pytest
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys

import routingmo
from routingmo.export.scripts import script_of

LATER = "requestAnimationFrame(() => requestAnimationFrame(() => arguments[0]({})))"
PICTURE = LATER.format("[...document.querySelectorAll('#map canvas')].map((each) => each.toDataURL()).join()")
NOTE_TEXTS = """
    const pen = CanvasRenderingContext2D.prototype, fillText = pen.fillText;
    window.texts = [];
    pen.fillText = function (...given) { texts.push(given[0]); fillText.apply(this, given); };
"""


@pytest.fixture
def show(browser, tmp_path):
    def opened(problem, objectives=None, **keywords):
        front = routingmo.solve(problem, objectives, iterations=3000, threads=1, **keywords)
        routingmo.write_report(problem, front, tmp_path / "report.html")
        browser.get((tmp_path / "report.html").as_uri())
        return front

    yield opened
    assert browser.get_log("browser") == []


def find(browser, selector):
    return browser.find_elements("css selector", selector)


def texts(browser, selector):
    return [each.text for each in find(browser, selector)]


def test_each_control_redraws_the_map(browser, show, instances):
    front = show(routingmo.read(instances / "town.osm", depot=1, vehicles=4))
    assert len(find(browser, "circle.plan")) == len(front) > 1
    assert "Finish time" in find(browser, "#values")[0].text
    assert texts(browser, "#plan")[0].startswith(f"Plan {front.number_of('compromise')} of {len(front)}")
    pictures = [browser.execute_async_script(PICTURE)]
    for act in (
        lambda hand: hand.click(find(browser, "#districts")[0]),
        lambda hand: hand.click(find(browser, "#choices [aria-pressed=false]")[0]),
        lambda hand: hand.click(find(browser, "#zoom-in")[0]),
        lambda hand: hand.drag_and_drop_by_offset(find(browser, "#map")[0], 50, 20),
        lambda hand: hand.click(find(browser, "#names")[0]),
        lambda hand: hand.click(find(browser, ".row")[0]),
        lambda hand: hand.click(find(browser, "#play")[0]),
    ):
        act(ActionChains(browser, duration=0)).perform()
        pictures.append(browser.execute_async_script(PICTURE))
    assert len(set(pictures)) == len(pictures)
    assert find(browser, "#play")[0].text == "Pause"


def test_the_keyboard_does_it_all_and_the_map_has_names(browser, show, instances):
    town = routingmo.read(instances / "town.osm", depot=1, vehicles=4)
    front = show(town)
    browser.execute_script(NOTE_TEXTS)
    find(browser, "#map")[0].send_keys("+", Keys.LEFT)
    written = set(browser.execute_async_script(LATER.format("texts")))
    assert len(written & {street.name for street in town.atlas.streets}) > 8 and written & {"1", "2", "3", "4"}
    find(browser, "#front svg")[0].send_keys(Keys.LEFT * len(front))
    assert texts(browser, "#plan")[0].startswith("Plan 1 of")
    for selector in ("#choices button:last-child", ".row"):
        (control := find(browser, selector)[0]).send_keys(Keys.ENTER)
        assert control.get_attribute("aria-pressed") == "true" and browser.switch_to.active_element == control
    assert "Serving" in texts(browser, ".particulars")[0]
    find(browser, "#time")[0].send_keys(Keys.HOME)
    assert texts(browser, "#clock") == ["0s"]


def test_todays_routes_stand_beside_the_new_ones_even_on_a_phone(browser, show, instances):
    town = routingmo.read(instances / "town.osm", depots=[1, 99], vehicles=4, capacity=5, unload_sites=[9])
    today = [list(range(first, len(town.tasks) + 1, 4)) for first in (1, 2, 3, 4)]
    front = show(town, "cost,makespan,compactness", start=today)
    assert len(find(browser, "circle.plan")) == len(front) > 1
    assert len(find(browser, "select")) == 3 and len(find(browser, ".curve.rival")) == 1
    assert "Against today's routes" in texts(browser, "#verdict")[0]
    assert len(find(browser, ".row")) == len(front.pick().routes) + 4 and find(browser, "#map-today")[0].is_displayed()
    phone = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    width = browser.execute_async_script(LATER.format("document.documentElement.scrollWidth"))
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert width == 390
    find(browser, "#beside")[0].click()
    assert len(find(browser, ".row")) == len(front.pick().routes) and not find(browser, "#map-today")[0].is_displayed()


def test_a_week_has_days_and_a_file_without_coordinates_a_sketch(browser, show, instances):
    front = show(routingmo.generate_week(routingmo.read(instances / "town.dat")))
    find(browser, "#days button")[2].click()
    assert len(find(browser, ".row")) == sum(route.day == 3 for route in front.pick().routes)
    find(browser, "#days button")[-1].click()
    assert len(find(browser, ".row")) == len(front.pick().routes)
    assert "sketch" in find(browser, "#credit")[0].text and not find(browser, "#districts")[0].is_displayed()


def test_districts_hold_their_own_streets_and_fill_their_blocks(browser):
    browser.get("about:blank")
    owners = browser.execute_script(
        script_of("districts")
        + """
        const street = (x, y, across) => geometry$.lineOf([[x, y], [x + 100 * across, y + 100 * !across]]);
        const range = (count) => Array.from({ length: count }, (_, index) => 100 * index);
        const corner = (x, y) => [street(x, y, true), street(x, y, false)];
        const grid = (left) => range(8).flatMap((x) => range(16).flatMap((y) => corner(left + x, y)));
        const districts = districts$.districtsOf([0, 800].map((left) => ({ lines: grid(left) })));
        const outline = (rings) => new Path2D(rings.map(({ points }) => `M${points.join("L")}z`).join(""));
        const paths = districts.map(({ rings }) => outline(rings));
        const context = document.createElement("canvas").getContext("2d");
        return arguments[0].map(([x, y]) => paths.findIndex((path) => context.isPointInPath(path, x, y)));
        """,
        [[100, 100], [350, 450], [700, 750], [900, 750], [1250, 1450], [-100, 400]],
    )
    assert owners == [0, 0, 0, 1, 1, -1]


def test_a_patrol_with_markup_in_its_name(browser, show, instances):
    name = "</script><img src=x onerror=alert(1)> $title"
    show(routingmo.read(instances / "patrol.txt").replace(name=name))
    assert find(browser, "h1")[0].text == name
    assert "Distance kept apart" in find(browser, "#values")[0].text
    assert not find(browser, "img")


def test_types_times_and_unserved_tasks_and_a_plan_with_no_route(browser, tmp_path):
    types = [routingmo.VehicleType("<b>Van", breaks=[routingmo.Break(5, (10, 20))], cost_per_day=7)]
    tasks = [routingmo.Task(node=1, value=4, windows=(30, 40)), routingmo.Task(node=2, value=1)]
    table = routingmo.DistanceTable.euclidean({0: (0, 0), 1: (3, 4), 2: (5, 0)})
    problem = routingmo.Problem(table, tasks, depot=0, vehicle_types=types)
    route = routingmo.Route((routingmo.Stop(1, 1, 1),), depot=0, vehicle="<b>Van", breaks=(routingmo.Rest(0, 5),))
    plans = routingmo.Plan((), {"cost": 0, "missed": 5}), routingmo.Plan((route,), {"cost": 7, "missed": 1})
    routingmo.write_report(problem, routingmo.Front(("cost", "missed"), plans), tmp_path / "report.html")
    browser.get((tmp_path / "report.html").as_uri())
    assert texts(browser, "#unserved summary") == ["Not served by this plan: 1 optional task"]
    find(browser, ".row")[0].click()
    assert texts(browser, ".particulars") == ["<b>Van, 15 to 35. Driving 10, waiting 5, break 5 (at 15)."]
    assert [each.get_attribute("title") for each in find(browser, ".track [title]")] == [
        "Waiting, 25 to 30",
        "Break, 15 to 20",
    ]
    assert texts(browser, ".curves li") == ["All: 50% done at 30"]
    ActionChains(browser).click(find(browser, "circle.plan")[0]).perform()
    assert texts(browser, "#rows, #unserved summary") == ["Not served by this plan: 2 optional tasks", "No route."]
    assert "Value left out" in find(browser, "#values")[0].text
    assert browser.get_log("browser") == []
