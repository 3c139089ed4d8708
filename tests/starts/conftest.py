import pytest

import routingmo
from routingmo.model import notices


@pytest.fixture
def read(tmp_path):
    """A problem from the text of its file."""

    def read(text, **settings):
        (tmp_path / "input").write_text(text, encoding="utf-8")
        with notices.collected():
            return routingmo.read(tmp_path / "input", **settings)

    return read


@pytest.fixture
def assess(tmp_path):
    """The plan, the faults and the notes for the text of a file of routes."""

    def assess(problem, text):
        (tmp_path / "routes").write_text(text, encoding="utf-8")
        with notices.collected() as said:
            found = routingmo.assess(problem, tmp_path / "routes")
        return found.plan, list(found.faults), " ".join(said)

    return assess
