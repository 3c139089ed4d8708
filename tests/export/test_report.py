"""The report, in headless Chromium."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.action_chains import ActionChains

import routingmo

FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
)
PICTURE = "requestAnimationFrame(() => requestAnimationFrame(() => arguments[0](byId('map').toDataURL())))"


@pytest.fixture(scope="module")
def browser():
    options, driver = webdriver.ChromeOptions(), shutil.which("chromedriver")
    options.binary_location = shutil.which("chromium") or shutil.which("chromium-browser") or ""
    if not (driver and options.binary_location):
        pytest.skip("chromium and chromedriver are not on the PATH")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*FLAGS.split(), "window-size=1300,900", *["no-sandbox"] * is_root]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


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


def test_each_control_redraws_the_map(browser, show, instances):
    front = show(routingmo.read(instances / "town.osm", depot=1, vehicles=4))
    assert len(find(browser, "circle.plan")) == len(front) > 1
    assert "Finish time" in find(browser, "#values")[0].text
    pictures = [browser.execute_async_script(PICTURE)]
    other = len(front) - 1 if front.number_of("compromise") < len(front) else 0
    for act in (
        lambda hand: hand.click(find(browser, "circle.plan")[other]),
        lambda hand: hand.click(find(browser, "#zoom-in")[0]),
        lambda hand: hand.drag_and_drop_by_offset(find(browser, "#map")[0], 50, 20),
        lambda hand: hand.click(find(browser, ".bar")[0]),
        lambda hand: hand.click(find(browser, "#play")[0]),
    ):
        act(ActionChains(browser, duration=0)).perform()
        pictures.append(browser.execute_async_script(PICTURE))
    assert len(set(pictures)) == len(pictures)
    assert find(browser, "#play")[0].text == "Pause"


def test_three_objectives_and_the_start_are_shown(browser, show, instances):
    town = routingmo.read(instances / "town.osm", depots=[1, 99], vehicles=4, capacity=5, unload_sites=[9])
    today = [list(range(first, len(town.tasks) + 1, 4)) for first in (1, 2, 3, 4)]
    front = show(town, "cost,makespan,compactness", start=today)
    assert len(find(browser, "circle.plan")) >= len(front) > 1
    assert browser.execute_script("return data.plans.filter(plan => plan.isStart).length") == 1
    assert len(find(browser, "select")) >= 2


def test_a_week_has_days_and_a_file_without_coordinates_a_sketch(browser, show, instances):
    front = show(routingmo.generate_week(routingmo.read(instances / "town.dat")))
    find(browser, "#days button")[2].click()
    assert len(find(browser, ".bar")) == sum(route.day == 3 for route in front.pick().routes)
    assert "sketch" in find(browser, "#credit")[0].text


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
    assert [find(browser, name)[0].text for name in ("#bars", "#unserved summary")] == [
        "No route.",
        "Not served by this plan: 2 optional tasks",
    ]
    ActionChains(browser).click(find(browser, "circle.plan")[1]).perform()
    assert find(browser, ".bar small")[0].text == "<b>Van, 15 to 35, break 5, waits 5"
    assert "Value left out" in find(browser, "#values")[0].text
    assert browser.get_log("browser") == []
