import importlib
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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
        return importlib.import_module("check_front")
