import os

import pytest
from django.utils import translation
from hypothesis import settings

from tests.paths import MARBLE

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """With `--dist loadgroup`, tests that share a running plant go to the same process."""
    for item in items:
        group = "browser" if item.path.parent.name == "browser" else item.path.stem
        item.add_marker(pytest.mark.xdist_group(f"{item.path.parent.name}-{group}"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"In CI a skip is a failure: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def english():
    """A request leaves its language active in this thread."""
    translation.deactivate()


@pytest.fixture(scope="session")
def marble():
    """The marble plant's problem and its present plan."""
    from planning.sources import read_plan, read_source

    source = read_source(MARBLE)
    return source.problem, read_plan(MARBLE / "plans" / "fixed-posts.csv", source)


@pytest.fixture(scope="session")
def warm():
    from solver.lines import solve as lines
    from solver.lots import solve as lots
    from solver.rosters import solve as rosters
    from solver.rotation import solve as rotation

    lines.warm_up()
    lots.warm_up()
    rosters.warm_up()
    rotation.warm_up()
