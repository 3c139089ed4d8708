import importlib
import os
import signal
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from routingmo.cli.main import main

settings.register_profile(
    "quick", max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("brief", settings.get_profile("quick"), max_examples=20)
settings.load_profile("quick")

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def instances():
    return ROOT / "instances"


@pytest.fixture(scope="session")
def reference():
    """The folder of public benchmarks and the independent referee, which is no part of the project."""
    folder = Path(os.environ.get("ROUTINGMO_REFERENCE", ROOT.parent / "shared"))
    if not (folder / "referee").is_dir():
        pytest.skip("the reference material is absent")
    return folder


@pytest.fixture(scope="session")
def referee(reference):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(reference / "referee")
        patch.setattr(sys, "dont_write_bytecode", True)
        importlib.import_module("check_streets")
        importlib.import_module("check_vrplib")
        return importlib.import_module("check_front")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, and gives its exit status and all that it said."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture(scope="session", autouse=True)
def ctrl_c():
    """A shell's background job ignores it, and the tests that press it would wait for an hour."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
