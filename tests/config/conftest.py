from contextlib import ExitStack, contextmanager
from functools import cache

import pytest

from planning.sheets.files import files_at
from rig.plant import Plant
from rig.visitor import MARBLE_AREA
from tests.paths import MARBLE

AN_HOUR = 3600
WAYS = ("one computer", "server")

both_ways = pytest.mark.parametrize("way", WAYS)
on_a_server = pytest.mark.parametrize("way", ["server"])


def has_a_plan(run):
    return run["metrics"]


@contextmanager
def marble_plant(folder, way):
    """The plant and its administrator. Plan 1 is published, and plan 2 is a copy of it."""
    with Plant(folder, is_a_server=way == "server", ERGOPLAN_SILENCE_SECONDS="4") as plant:
        plant.start()
        ana = plant.set_up()
        ana.api("areas/", {"name": "Marble tile plant"})
        ana.upload(MARBLE_AREA, [*files_at(MARBLE), *files_at(MARBLE / "plans/fixed-posts.csv")])
        ana.api("plans/1/publish/", {"revision": 0, "reason": "As it is today"})
        ana.page("/plans/1/copy/", {})
        yield plant, ana


@pytest.fixture(scope="module")
def started(warm, tmp_path_factory):
    with ExitStack() as stack:
        yield cache(
            lambda way: stack.enter_context(marble_plant(tmp_path_factory.mktemp("p"), way))
        )


@pytest.fixture
def plant(started, way):
    return started(way)[0]


@pytest.fixture
def ana(started, way):
    return started(way)[1]
