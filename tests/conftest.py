import os

import pytest
from hypothesis import settings

from tests.programs import MARBLE

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"In CI a skip is a failure: {report.longrepr}"
    return report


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
