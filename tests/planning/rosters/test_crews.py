import io
from datetime import date, timedelta

import pytest
from openpyxl import load_workbook

from planning.plans import snapshots
from planning.plans.opened import OpenPlan
from planning.plant.services import move_worker, save_area
from planning.rosters.common_patterns import COMMON_PATTERNS
from planning.rosters.patterns import read_pattern
from planning.rosters.registers import CONTRACTS, CREWS, REQUESTS
from planning.rosters.shift_names import ShiftNames
from planning.runs.execution import execute
from planning.runs.models import Run
from planning.sheets.kinds import CellError
from planning.sheets.remarks import BadInputError
from planning.uploads.models import Receipt
from solver.rosters.terms import Shift
from tests.planning.rosters.reading import rows, words

PAGE = "/areas/shop/data/crews/"
FIRST = date(2127, 6, 2)
SHIFTS = "Early", "Late", "Night"
MILL = {
    "settings": f"setting,value\nkind,roster\nstart_date,{FIRST}\ndays,16\nmin_rest_hours,11\n"
    "hourly_rate,10\novertime_premium_pct,50\n",
    "shifts": "shift,start,end\nEarly,06:00,14:00\nLate,14:00,22:00\nNight,22:00,06:00\n",
    "crews": "crew,pattern,from\n"
    + "".join(f"{c},EELLNN--,{FIRST + timedelta(2 * n)}\n" for n, c in enumerate("ABCD")),
    "workers": "worker,crew,contract_hours\n"
    + "".join(f"{c}{n},{c},42\n" for n in "12" for c in "ABCD"),
    "demand": "shift,workers\nEarly,2\nLate,2\nNight,2\n",
}
# Each pattern's hours in a week, and the most in any seven days.
HOURS = {
    "dupont": (42, 72),
    "panama": (42, 60),
    "4-on-4-off": (42, 48),
    "2-days-2-nights": (42, 48),
    "continental": (42, 56),
    "6x2-slow": (42, 48),
    "6x2-fast": (42, 48),
    "five-crews": (33.6, 48),
}


def pattern_of(text, *codes):
    names = ShiftNames([Shift(code, 480, 360 * n) for n, code in enumerate(codes)], are_free=False)
    return read_pattern(text, names)


def rota(days, *crews, first=FIRST, header="Crew", skip=lambda day: False):
    dates = [n for n in range(days) if not skip(first + timedelta(n))]
    lines = [[header, *(str(first + timedelta(n)) for n in dates)]]
    for name, cycle in zip("ABCDE", crews, strict=False):
        lines.append([name, *(cycle[n % len(cycle)].strip(".") for n in dates)])
    return "\n".join(map(",".join, lines))


def patterns(area):
    return {row["crew"]: row["pattern"] for row in CREWS.rows(area)}


@pytest.fixture
def mill(empty_area, upload):
    upload(**MILL)
    return empty_area


@pytest.fixture
def solve_afresh(pages):
    def post(**fields):
        pages("supervisor").post("/areas/shop/roster/solve/", {"seconds": 2} | fields)
        execute(Run.objects.first().pk)
        return Run.objects.first().plan

    return post


@pytest.mark.parametrize("key", COMMON_PATTERNS)
def test_each_common_pattern_has_its_hours_and_one_crew_on_every_shift(
    key, pages, empty_area, upload
):
    codes = "ABCDE"[: COMMON_PATTERNS[key].crews]
    upload(workers="worker,crew\n" + "".join(f"W{code},{code}\n" for code in codes))
    chosen = {"action": "pattern", "pattern": key, "from": "2027-03-03"}
    review = pages("planner").post(PAGE, chosen, follow=True).context["review"]
    figures = [(round(each.weekly_hours, 6), each.most_in_seven_days) for each in review.crews]
    assert figures == [HOURS[key]] * len(codes)
    assert set(review.people_on_shifts) == {(1, 1)}
    assert sum(shift.minutes for shift in review.year.shifts) == 24 * 60


def test_a_common_pattern_takes_the_plants_own_shifts_and_a_supervisor_cannot_add_others(
    pages, mill
):
    client, chosen = pages("supervisor"), {"action": "pattern", "from": str(FIRST)}
    client.post(PAGE, chosen | {"pattern": "continental"})
    assert set(patterns(mill).values()) == {"EELLLNN--EEELLNN---EELLNNN--"}
    assert "needs shifts of 12 hours" in words(client.post(PAGE, chosen | {"pattern": "dupont"}))
    said = words(pages("planner").post(PAGE, chosen | {"pattern": "2-days-2-nights"}, follow=True))
    assert "Shifts added: Day 06:00–18:00, Night 12 18:00–06:00." in said
    assert patterns(mill)["A"] == "Day Day Night 12 Night 12 - - - -"


@pytest.mark.parametrize(
    ("text", "codes", "pattern"),
    [
        ("eeL-", ("Early", "Late"), ("Early", "Early", "Late", None)),
        ("EE LL --", ("Early", "Late"), ("Early", "Early", "Late", "Late", None, None)),
        ("Early, OFF; late / –", ("Early", "Late"), ("Early", None, "Late", None)),
        ("FSO", ("Früh", "Spät"), ("Früh", "Spät", None)),
        ("MTF", ("Manhã", "Tarde"), ("Manhã", "Tarde", None)),
        ("Day long Day -", ("Day", "Day long"), ("Day long", "Day", None)),
        ("112-", ("1", "2"), ("1", "1", "2", None)),
        ("NNn", ("Night", "N"), ("N", "N", "N")),
        ("06:00 -", ("Night", "Day"), ("Day", None)),
    ],
)
def test_a_pattern_is_read_by_names_initials_and_starts(text, codes, pattern):
    assert pattern_of(text, *codes) == pattern


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("LLX-", "“X” in “LLX-” is no shift’s name or initial"),
        ("EL", "could be any of Early, Evening"),
        ("LL—", "could be one day off or two"),
        ("L,,L", "has an empty entry"),
        ("L" * 367, "1 to 366 days"),
    ],
)
def test_a_pattern_that_is_in_doubt_is_refused(text, message):
    with pytest.raises(CellError, match=message):
        pattern_of(text, "Early", "Evening", "Late")


CONTINENTAL = "EELLLNN..EEELLNN...EELLNNN.."
TURNS = [CONTINENTAL[n:] + CONTINENTAL[:n] for n in (0, 7, 14, 21)]


@pytest.mark.parametrize(
    ("sheet", "first"),
    [
        (rota(56, "EELLNN..", "LLNN..EE"), "EELLNN--"),
        (rota(31, *TURNS), CONTINENTAL.replace(".", "-")),
        (rota(28, *TURNS, header="Team"), CONTINENTAL.replace(".", "-")),
        (rota(14, "EEEEE..LLLLL.."), "EEEEE--LLLLL--"),
        (rota(14, "EEEEE..LLLLL..", skip=lambda day: day.weekday() > 4), "EEEEE--LLLLL--"),
        (rota(40, "EELLNN.." * 3 + "." * 16, "LLNN..EE" * 3 + "." * 16), "EELLNN--"),
        (rota(16, ["Early", "Night", "OFF", "Off"]), "Early Night - -"),
    ],
)
def test_a_rota_gives_each_crew_its_cycle(sheet, first, mill, upload):
    upload(Sheet1=sheet)
    crew = CREWS.rows(mill)[0]
    assert (pattern_of(crew["pattern"], *SHIFTS), crew["from"]) == (
        pattern_of(first, *SHIFTS),
        str(FIRST),
    )
    assert not mill.plans.exists()


def test_a_shutdown_in_a_rota_is_named_and_left_out(mill, upload):
    outcome = upload(rota=rota(64, "EELLNN.." * 3 + "..LLNN.." + "EELLNN.." * 4))
    assert patterns(mill)["A"] == "Early Early Late Late Night Night - -"
    assert "Crew A leaves its cycle on 2127-06-26, 2127-06-27." in str(outcome.notices)


def test_a_rota_without_a_cycle_is_refused(mill, upload):
    with pytest.raises(BadInputError, match="No cycle was found for crew A"):
        upload(rota=rota(10, "EELLLNN..."))


def test_a_grid_of_workers_is_still_a_roster_whatever_it_says_of_crews(mill, upload):
    beside_the_worker = f"Crew,Worker,{FIRST},{FIRST + timedelta(1)}\nA,A1,Early,Late\n"
    assert rows(upload(rota=beside_the_worker).plan)["A1"] == "EL"
    assert rows(upload(rota=rota(8, "N.").replace("\nA,", "\nB2,")).plan)["B2"][:4] == "N.N."


def test_an_export_of_crews_reads_back_unchanged(pages, mill, upload):
    upload(crews=f"crew,pattern,from\nA,--EELLNN,{FIRST}\n")
    assert not upload(crews=pages("hr").get(f"{PAGE[:-1]}.csv").text).changes


def test_hr_may_name_crews_before_they_have_a_pattern_and_undo_it(pages, empty_area, upload):
    upload("hr", staff="Employee No,Name,Contract hours,Crew\n7,Ana,37.5,Blue\n8,Bo,40,Red\n")
    assert patterns(empty_area) == {"Blue": None, "Red": None}
    assert [row["contract_hours"] for row in CONTRACTS.rows(empty_area)] == [37.5, 40]
    assert "None yet, so its members are planned freely." in words(pages("hr").get(PAGE))
    pages("hr").post(f"/areas/shop/upload/undo/{Receipt.objects.get().pk}/")
    assert patterns(empty_area) == {}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"crews": "crew,pattern\nE,EELL\n"}, "Give a date on which the pattern starts"),
        ({"crews": "crew,pattern,from\nE,EEQ,2127-01-01\n"}, "“Q” in “EEQ” is no shift’s name"),
        ({"crews": MILL["crews"], "workers": "worker,crew\nZ,Z\n"}, "“Z” is not among the crews"),
        (
            {"requests": "worker,date,weekday,request\nA1,,,cannot\n"},
            "Give a date, or else weekdays",
        ),
    ],
)
def test_bad_input_names_its_cause(tables, message, mill, upload):
    with pytest.raises(BadInputError, match=message):
        upload(**tables)


def test_the_page_shows_the_cover_and_each_rule_that_a_pattern_breaks(pages, mill, upload):
    assert "the crews cover all the demand" in (said := words(pages("hr").get(PAGE)))
    assert "break no rule" in said
    upload(workers="worker,max_consecutive_nights\nB2,1\n", demand="shift,workers\nEarly,3\n")
    upload(settings="setting,value\nkind,roster\nmax_weekly_hours,44\n")
    said = words(pages("hr").get(PAGE))
    assert "the crews leave 128 h" in said
    assert "A has 48 h in the week of Monday 2 June; the most is 44 h." in said
    assert "B2: 2 nights in a row" in said
    upload(settings="setting,value\nkind,roster\naveraging_weeks,8\n")
    assert "the most is 44 h" not in words(pages("hr").get(PAGE))


def test_members_are_moved_and_a_crew_goes_only_once_it_has_none(users, pages, mill):
    client, crew = pages("supervisor"), mill.crews.get(code="A").pk
    assert "still in use by A1, A2" in words(client.post(f"{PAGE}{crew}/delete/"))
    client.post(PAGE, {"action": "members", "workers": ["A1"], "crew": "B"})
    move_worker(
        users["hr"], mill.workers.get(code="A2"), other := save_area(users["planner"], "Yard")
    )
    assert [row["crew"] for row in CONTRACTS.rows(other)] == [None]
    assert client.post(f"{PAGE}{crew}/delete/").status_code == 302
    assert CONTRACTS.rows(mill)[0]["crew"] == "B"


@pytest.mark.usefixtures("warm")
def test_the_grid_is_grouped_by_crew_and_the_payroll_adds_up(
    pages, mill, upload, solve_afresh, press_publish
):
    upload(absences="worker,from,to\nA1,2127-06-06,2127-06-06\n")
    plan = solve_afresh()
    assert [plan.metrics[n] for n in ("uncovered_hours", "off_pattern", "overtime_hours")] == [
        0,
        1,
        8,
    ]
    page = pages("supervisor").get(plan.get_absolute_url())
    first = page.context["sections"][0]
    assert (first.title, [line.worker.code for line in first.lines]) == ("Crew A", ["A1", "A2"])
    assert page.text.count("the pattern has: Day off") == 1
    book = load_workbook(io.BytesIO(pages("hr").get(f"/plans/{plan.pk}/payroll.xlsx").content))
    header, *lines = book.active.values
    assert sum(line[header.index("cost")] for line in lines) == pytest.approx(plan.metrics["cost"])
    assert "Overtime premium 8 40.00" in words(pages("hr").get(f"/plans/{plan.pk}/cost/"))
    press_publish(plan)
    assert "the pattern has" not in pages("viewer").get(plan.get_absolute_url()).text


@pytest.mark.usefixtures("warm")
def test_a_request_may_name_weekdays_and_may_be_firm(mill, upload, solve_afresh):
    asked = "A1,Mon,cannot,\nA2,Sat Sun,cannot,Night\nB1,Tue,day off,\n"
    upload(requests=f"worker,date,request,shift\n{asked}")
    stored = [(row["date"], row["weekday"]) for row in REQUESTS.rows(mill)]
    assert stored == [(None, "Mon"), (None, "Sat Sun"), (None, "Tue")]
    plan = solve_afresh()
    assert (rows(plan)["A1"][::7], rows(plan)["A2"][5] != "N") == ("...", True)
    assert len(OpenPlan(plan).problem.requests) == 3 + 4 + 3


@pytest.mark.usefixtures("warm")
def test_published_periods_count_towards_the_shares_and_follow_a_new_code(
    users, pages, empty_area, upload, put_in_force, solve_afresh
):
    days = "".join(f"P,{day},Night\nQ,{day},Early\n" for day in range(1, 5))
    tables = {"workers": "worker\nP\nQ\n", "demand": "shift,workers\nEarly,1\nNight,1\n"}
    settings = f"setting,value\nkind,roster\nstart_date,{FIRST}\ndays,4\n"
    put_in_force(
        tables
        | {"settings": settings, "shifts": MILL["shifts"], "plan": f"worker,day,shift\n{days}"}
    )
    plan = solve_afresh(start_date=str(FIRST + timedelta(56)), days=4)
    assert rows(plan) == {"P": "EEEE", "Q": "NNNN"}
    worker = empty_area.workers.get(code="P")
    pages("hr").post(f"/areas/shop/data/workers/{worker.pk}/", {"worker": "P2", "active": "on"})
    plan.snapshot.refresh_from_db()
    assert [row["worker"] for row in plan.snapshot.tables["earlier_work"]] == ["P2", "Q"]
    assert snapshots.changed_since(plan.snapshot) == []
