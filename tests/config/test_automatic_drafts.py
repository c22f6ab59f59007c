"""The solver's own process makes the next drafts, in both ways to run."""

from datetime import datetime
from zoneinfo import ZoneInfo

from rig.plant import DOT_ENV, Plant
from rig.programs import wait_for
from tests import workshop
from tests.config.conftest import both_ways


@both_ways
def test_a_draft_for_today_appears_by_itself_and_is_not_published(way, warm, tmp_path):
    today = datetime.now(ZoneInfo(DOT_ENV["ERGOPLAN_TIME_ZONE"])).date()
    ended = workshop.TABLES["settings"].replace(workshop.MONDAY, "2020-01-06")
    with Plant(tmp_path, is_a_server=way == "server") as plant:
        plant.start_web()
        ana = plant.set_up()
        ana.api("areas/", {"name": "Shop"})
        ana.upload("shop", workshop.files(settings=ended, plan=workshop.PLAN))
        ana.api("plans/1/publish/", {"revision": 0, "reason": "As it was"})
        ana.submit("/areas/shop/automatic-drafts/", weekday=today.weekday(), days_ahead=14)
        if way == "server":
            plant.start_worker()
        (run,) = wait_for(lambda: ana.api("runs/")["results"])
        draft = ana.api(f"plans/{ana.watch(run['id'])['plan']}/")
        assert (draft["name"], draft["version"]) == ("Made automatically", None)
        assert draft["first_day"] <= str(today) <= draft["last_day"]
