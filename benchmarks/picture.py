"""Make the README's picture: the report on the sample town. It needs Chromium and the extra `test`."""

from __future__ import annotations

import argparse
import io
import os
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from selenium import webdriver

import routingmo

ROOT = Path(__file__).parents[1]
SCREEN = {"width": 1300, "height": 820, "deviceScaleFactor": 1, "mobile": False}
COLOURS = 128  # few enough for a small file
WHEN_DRAWN = "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"


def screenshot(page: Path) -> Image.Image:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or shutil.which("chromium-browser") or ""
    for flag in ["headless", "hide-scrollbars", "disable-background-networking", *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as browser:
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", SCREEN)
        browser.get(page.as_uri())
        browser.execute_async_script(WHEN_DRAWN)
        return Image.open(io.BytesIO(browser.get_screenshot_as_png())).convert("RGB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--objectives")
    parser.add_argument("--iterations", type=int, default=200_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "report.png")
    given = parser.parse_args()
    town = routingmo.read(ROOT / "instances" / "town.osm", depot=(47.0009, -20.0014), vehicles=4)
    front = routingmo.solve(town, given.objectives, iterations=given.iterations, seed=given.seed, threads=1)
    with tempfile.TemporaryDirectory() as folder:
        routingmo.write_report(town, front, page := Path(folder) / "report.html")
        picture = screenshot(page)
    picture.quantize(COLOURS, kmeans=3, dither=Image.Dither.NONE).save(given.out, optimize=True)


if __name__ == "__main__":
    main()
