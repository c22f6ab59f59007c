import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from planning.plans.opened import open_plan
from planning.plans.publishing import publish
from tests import workshop


def count_queries(pages, api, edit, plan):
    browser, caller, here = pages("planner"), api("planner"), f"/plans/{plan.pk}/"
    tails = ["", "posts/", "charts/", "panel/?cell=0.0.0", "print/", "plan.xlsx"]
    addresses = [here + tail for tail in tails] + ["/changes/", "/areas/shop/rotation/history/"]
    addresses += [f"/areas/shop/data/{name}/" for name in ("workers", "staffing", "restrictions")]
    lists = ["rotation/schedule", "plans", "areas/shop/workers"]
    requests = {a.replace(here, "plan/"): lambda a=a: browser.get(a) for a in addresses}
    requests |= {name: lambda name=name: caller.get(f"/api/v1/{name}/?page=1") for name in lists}
    requests["edit"] = lambda: edit(plan, "0.0.0", "swap.1")
    counts = {}
    for name, request in requests.items():
        request()  # the first may fill the session or a cache
        with CaptureQueriesContext(connection) as queries:
            assert request().status_code == 200
        counts[name] = len(queries)
    return counts


@pytest.mark.usefixtures("published")
def test_query_counts_do_not_grow_with_the_plant(users, pages, api, edit, draft, upload):
    small = count_queries(pages, api, edit, draft)
    more = range(60)
    upload(
        workers="worker,group\n" + "\n".join(f"X{n},Convalescent" for n in more),
        posts="post,load_kg\n" + "\n".join(f"P{n},0" for n in more),
        staffing="post,Early,Night\n" + "\n".join(f"P{n},1,0" for n in more),
        restrictions="worker,post\n" + "\n".join(f"X{n},SAW" for n in more),
    )
    rows = (f"\nX{n},{day},Early,{k},P{n}" for n in more for day in (1, 2) for k in (1, 2))
    large_plan = workshop.PLAN + "".join(rows)
    publish(users["planner"], open_plan(users["planner"], upload(plan=large_plan).plan.pk), 0, "So")
    plan = upload(plan=large_plan.replace("0123,1,Night,1,", "0123,1,Night,1,PACK")).plan
    assert count_queries(pages, api, edit, plan) == small
