import re

import pytest

from planning.plans.opened import OpenPlan
from planning.rosters import registers
from planning.sheets.remarks import BadInputError
from planning.uploads.services import Parcel, apply
from tests import bakery, workshop
from tests.planning.rosters.reading import words

DATA = "/areas/shop/data"


@pytest.mark.parametrize(
    "address",
    [
        "/areas/shop/roster/data.xlsx",
        *(
            f"{DATA}/{name}.csv"
            for name in (
                "pay",
                "contracts",
                "demand",
                "requests",
                "rule-sets",
                "shifts",
                "earlier-shifts",
                "roster-rules",
            )
        ),
    ],
)
def test_every_export_of_the_data_reads_back_unchanged(users, pages, crew, address):
    exported = pages("planner").get(address)
    name = re.search(r'filename="(.*)"', exported["Content-Disposition"])[1]
    outcome = apply(users["planner"], crew, Parcel([(name, exported.content)]))
    assert (outcome.planner.kind, outcome.changes, outcome.plan) == ("roster", [], None)
    assert outcome.rows_read


def test_new_demand_replaces_the_old_for_its_days_and_skill(crew, upload):
    upload(demand="date,from,to,workers\n2127-06-02,06:00,10:00,1\n2127-06-03,06:00,10:00,1\n")
    outcome = upload(
        demand="date,weekday,from,to,workers\n2127-06-02,,07:00,24:00,1\n2127-06-02,,07:00,24:00,2\n,Fri,10,11,1\n"
    )
    kept = {
        (r["date"] or r["weekday"], r["from"], r["workers"]) for r in registers.DEMAND.rows(crew)
    }
    assert kept == {
        ("Mon Tue Wed Thu Fri Sat", None, 1),
        ("2127-06-02", "07:00", 3),
        ("2127-06-03", "06:00", 1),
        ("Fri", "10:00", 1),
    }
    assert outcome.replaces_data


def test_hr_may_upload_pay_and_requests_but_not_rules_or_demand(crew, upload):
    assert upload(
        "hr",
        pay="setting,value\nhourly_rate,11\n",
        requests="worker,date,request\nR2,2127-06-09,off\n",
    ).changes
    assert upload("hr", workers="worker,hourly_rate\nR4,15\n").changes[0].subject == "contracts"
    for tables in (
        {"settings": "setting,value\nkind,roster\nmax_shifts,3\n"},
        {"demand": "weekday,shift,workers\nMon,Eve,2\n"},
    ):
        with pytest.raises(BadInputError, match="demand and rules"):
            upload("hr", **tables)
    assert len(registers.DEMAND.rows(crew)) == 2


def test_demand_and_contracts_are_entered_by_form_and_by_api(pages, api, crew):
    form = {"weekday": "sat, sun", "from": "19:00", "to": "09:00", "workers": "2"}
    assert pages("planner").post(f"{DATA}/demand/add/", form).status_code == 302
    assert "Sat Sun 19:00 09:00 2" in words(pages("planner").get(f"{DATA}/demand/"))
    assert "not both" in pages("planner").post(f"{DATA}/demand/add/", form | {"shift": "Eve"}).text
    added = api("hr").post(
        "/api/v1/areas/shop/contracts/", {"worker": "R4", "skills": ["first aid", "van"]}
    )
    assert (added.status_code, added.json()["skills"]) == (201, ["first aid", "van"])


def test_a_preset_is_shown_with_its_source_and_is_editable_once_adopted(pages, crew, upload):
    shown = words(pages("hr").get(f"{DATA}/presets/"))
    for expected in (
        "not legal advice",
        "2026-12-16",
        "Constitutional Amendment 141/2026",
        "Most hours a week 44 42 40",
    ):
        assert expected in shown
    pages("planner").post(f"{DATA}/presets/", {"preset": "Brazil"})
    upload(rule_sets="rule_set,from,max_weekly_hours\nBrazil,2027-12-16,36\n")
    pages("planner").post(f"{DATA}/presets/", {"preset": "Brazil"})
    rules = OpenPlan(upload(plan=bakery.PLAN).plan).problem.rules[0]
    assert (rules.max_weekly_hours, rules.rest_days_per_week, rules.max_consecutive_days) == (
        36,
        2,
        5,
    )


def test_a_rotation_refuses_a_shift_that_has_no_clock_times(area, upload):
    upload(shifts="shift,minutes\nSpare,480\n")
    with pytest.raises(BadInputError, match="needs the start and the end of the shift Spare"):
        upload(plan=workshop.PLAN)
