"""What is guessed, what is asked, and what is never taken."""

from datetime import time, timedelta

import pytest

from planning.mappings.interpret import UnansweredError
from planning.sheets.remarks import BadInputError
from planning.sheets.sheet import Sheet
from tests.planning.mappings.reading import interpreted, read, said, values
from tests.planning.sheets.saving import as_xlsx

ORDERS = "Order,Due,Priority\nRUSH,2027-03-01,0\nSOON,2027-03-01,1\nSTOCK,2027-03-01,10"


def test_a_payroll_export_is_read_as_workers_and_each_guess_is_said():
    reading = read({"HR 2027-01": "Surname,First name,Staff No.,Locker\nSá,Inês,007,A"})
    assert reading.tables == {"workers": [{"worker": "007", "name": "Inês Sá"}]}
    assert "column Staff No.: This is read as “Code”" in said(reading)
    assert "These columns are not used: Locker" in said(reading)


def test_our_own_headers_raise_no_guess_even_on_the_page():
    found = interpreted({"anything": "worker,name,floor_knuckle (lb)\nA,Ana,40"}, is_shown=True)
    assert (found.guesses, found.questions, found.sheets[0].table_name) == ([], [], "workers")


def test_on_the_page_a_numbered_column_is_the_code_and_a_bare_one_the_name():
    reading = read({"x": "Employee,Employee No\nAna Sá,7"}, is_shown=True)
    assert values(reading, "workers", "worker", "name") == [("7", "Ana Sá")]


def test_unseen_a_guess_never_makes_a_fault_of_a_spare_column():
    assert values(read({"workers": "worker,Status\nA,Terminated"}), "workers", "active") == [False]
    assert values(read({"workers": "worker,Status\nA,Married"}), "workers", "active") == [None]


@pytest.mark.parametrize(
    "header", ["Immediate predecessor", "Preceded by", "Depends on", "PRED", "Predecessor IDs"]
)
def test_predecessors_are_found_under_other_names(header):
    reading = read({"tasks": f"Task,Time,{header}\nA,6,\nB,6,A"})
    assert values(reading, "tasks", "predecessors") == [None, ["A"]]


@pytest.mark.parametrize("header", ["Before", "Previous step", "Followed by", "Vorgänger"])
def test_a_column_that_may_be_precedence_either_way_is_asked_about(header):
    sheets = {"tasks": f"Task,Time,{header}\nA,6,\nB,6,A"}
    with pytest.raises(UnansweredError, match=f"column {header}: This looks like"):
        read(sheets)
    reading = read(sheets, {"columns": {header: "successors"}, "table": "tasks"})
    assert values(reading, "tasks", "predecessors") == [["B"], []]
    assert values(read(sheets, {"columns": {header: None}}), "tasks", "predecessors") == [None] * 2


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("approved", "worker,post\nA,SAW"),
        ("Qualified", "Employee No,Workstation\nA,SAW"),
        ("can do", "worker,SAW,PACK\nA,x,\nB,,x"),
        ("available", "worker,from,to\nA,2027-03-01,2027-03-05"),
        ("no restrictions", "worker,post\nA,SAW"),
    ],
)
@pytest.mark.parametrize("is_shown", [False, True])
def test_a_sheet_with_a_name_of_its_own_is_never_taken_for_its_opposite(name, text, is_shown):
    with pytest.raises(UnansweredError, match="may mean something else"):
        read({name: text}, is_shown=is_shown)


def test_the_name_of_a_workbook_counts_where_its_sheet_has_none():
    book = as_xlsx([Sheet("Sheet1", [["worker", "post"], ["A", "SAW"]])])
    assert values(read([("Restrictions May 2027.xlsx", book)]), "restrictions", "post") == ["SAW"]
    with pytest.raises(UnansweredError):
        read([("Trained.xlsx", book)])


def test_a_spare_sheet_is_left_alone_unless_it_links_our_tasks():
    tasks = [["task", "time"], ["A", 6], ["B", 6]]
    trips = [["From", "To"], ["Porto", "Braga"]]
    assert "Trips: This sheet is not used" in said(read({"tasks": tasks, "Trips": trips}))
    with pytest.raises(UnansweredError, match="Links: This sheet has the columns of “Precedence”"):
        read({"tasks": tasks, "Links": [["From", "To"], ["A", "B"]]})
    with pytest.raises(UnansweredError, match="Arcs: This sheet has the columns of “Precedence”"):
        read({"tasks": tasks, "Arcs": [["i", "j"], ["A", "B"]]})
    with pytest.raises(BadInputError, match="None of these columns is used for “Precedence”"):
        read({"tasks": tasks, "Precedence": [["i", "j"], ["A", "B"]]})


@pytest.mark.parametrize(("unit", "first"), [("low_first", "RUSH"), ("high_first", "STOCK")])
def test_a_priority_is_asked_about_and_then_runs_the_way_that_was_said(unit, first):
    with pytest.raises(UnansweredError, match="Which way does this run"):
        read({"lots": ORDERS})
    reading = read({"lots": ORDERS}, {"columns": {"Priority": {"field": "weight", "unit": unit}}})
    ranked = sorted(values(reading, "lots", "weight", "lot"), reverse=True)
    assert [lot for _weight, lot in ranked[:2]] == [first, "SOON"]
    assert ranked[2][0] > 0


@pytest.mark.parametrize(
    "sheets",
    [
        {"lots": "Order,Due,Weight (kg)\nA,2027-03-01,900"},
        {"tasks": "Task,Time (days)\nA,2"},
        {"tasks": "Task,Time (per batch)\nA,2"},
        {"posts": "post,Load %\nA,80"},
    ],
)
def test_a_column_in_another_unit_is_never_taken_for_ours(sheets):
    with pytest.raises(UnansweredError, match="in a unit that cannot be converted"):
        read(sheets)


@pytest.mark.parametrize(
    ("above", "header", "cell"),
    [
        ([], "Time (seconds)", 90),
        ([], "Time (min)", 1.5),
        ([], "Std time [h]", 0.025),
        ([], "Time\uff08min\uff09", 1.5),
        ([], "Time in TMU", 2500),
        ([], "Time", "1:30"),
        ([], "Time", "1.5 min"),
        ([], "Time", time(0, 1, 30)),
        ([["All times in minutes"], []], "Time", 1.5),
        ([[None, "Observed (min)"]], "Time", 1.5),
        ([[None, "Minutes"]], "Time", 1.5),
        ([["Working hours"]], "Time", 90),
        ([["Available: 450 (min)"]], "Time", 90),
    ],
)
def test_a_time_is_converted_from_the_unit_of_its_cell_header_or_banner(above, header, cell):
    reading = read({"tasks": [*above, ["Task", header], ["A", cell]]})
    assert values(reading, "tasks", "time") == [90]


@pytest.mark.parametrize("header", ["Time", "Time (min)"])
def test_a_row_of_units_belongs_to_the_header(header):
    reading = read({"tasks": [["Task", header], [None, "(min)"], ["A", 1.5]]})
    assert values(reading, "tasks", "task", "time") == [("A", 90)]


def test_half_a_minute_that_a_spreadsheet_took_for_half_an_hour_is_asked_about():
    sheets = {"tasks": [["Task", "Time"], ["A", time(0, 30)], ["B", time(1, 15)]]}
    with pytest.raises(UnansweredError, match="Were minutes and seconds meant"):
        read(sheets)
    answered = read(sheets, {"columns": {"Time": {"field": "time", "unit": "m:ss"}}})
    assert values(answered, "tasks", "time") == [30, 75]


@pytest.mark.parametrize("cell", ["37:30", "37h30", timedelta(hours=37.5), "37,5 h"])
def test_hours_may_be_written_as_a_duration(cell):
    reading = read({"workers": [["worker", "max_weekly_hours"], ["A", cell]]})
    assert values(reading, "workers", "max_weekly_hours") == [37.5]


@pytest.mark.parametrize("cell", ["0:30", time(0, 30), "30 min", "0.5 h"])
def test_a_break_may_be_written_as_a_duration(cell):
    rows = [["shift", "start", "end", "break"], ["Day", "06:00", "14:00", cell]]
    assert values(read({"shifts": rows}), "shifts", "break_minutes") == [30]


@pytest.mark.parametrize("first", ["Worker,Capacity (lb),\n", ",Capacity (lb),\nWorker"])
def test_a_header_of_two_rows_gives_its_unit_to_the_columns_below(first):
    reading = read({"workers": f"{first},Floor to knuckle,Floor to reach\nA,100,10"})
    assert values(reading, "workers", "floor_knuckle", "floor_reach") == [(45.359237, 4.5359237)]


def test_their_words_are_guessed_where_only_one_of_ours_fits():
    lots = read({"lots": "lot,Status\nA,Completed\nB,Released"})
    assert values(lots, "lots", "state") == ["finished", "planned"]
    assert values(read({"workers": "worker,shift\nA,E"}), "workers", "shift") == ["Early"]


def test_a_grid_may_use_initials_and_o_for_a_day_off():
    found = interpreted({"March": "worker,1,2,3\nA,E,O,L"})
    assert [row["shift"] for row in found.prepared().grid] == ["Early", "off", "Late"]


@pytest.mark.parametrize(
    "footer",
    [
        [[None, 0], ["Total", 12], [], [None, "Signed: cell leader"]],
        [[], ["Times were taken on the early shift"]],
        [["Note: B includes the label"], ["* to be timed again"]],
        [[], ["Prepared by:", "Ana"]],
        [["Subtotal", 12], ["Grand total", 12]],
    ],
)
@pytest.mark.parametrize("header", ["task", "Op"])
def test_totals_and_notes_under_a_table_are_left_out_with_a_notice(footer, header):
    reading = read({"tasks": [[header, "time"], ["A", 6], ["B", 6], *footer]})
    assert values(reading, "tasks", "task") == ["A", "B"]
    assert "is left out" in said(reading)


def test_a_last_row_after_a_gap_is_data_if_it_looks_like_it():
    assert values(read({"workers": "worker,name\nA,Ana\n\nW 9,"}), "workers", "worker") == [
        "A",
        "W 9",
    ]


def test_codes_lose_a_point_zero_only_if_all_have_one():
    assert values(read({"tasks": "task,time\n11.0,1\n12.0,1"}), "tasks", "task") == ["11", "12"]
    assert values(read({"tasks": "task,time\n1.0,1\n1.1,1"}), "tasks", "task") == ["1.0", "1.1"]


def test_a_time_of_day_that_does_not_count_is_mentioned():
    reading = read({"absences": "worker,from,to\nA,2027-03-01 14:00,2027-03-02 00:00"})
    assert [each.column for each in reading.notices if "time of day" in each.message] == ["from"]


def test_one_unknown_shift_is_one_fault_with_a_count_and_a_way_to_mend_it():
    rows = "".join(f"W{number},Twilight\n" for number in range(924))
    with pytest.raises(BadInputError) as refusal:
        read({"workers": "worker,shift\n" + rows})
    (fault,) = refusal.value.faults
    assert (fault.row, fault.count) == (2, 924)
    assert "say in the mapping what it stands for. (924 places in all.)" in str(fault)


def test_many_cells_with_one_cause_are_one_fault_too():
    rows = "".join(f"X{number},SAW\n" for number in range(300))
    with pytest.raises(BadInputError) as refusal:
        read({"restrictions": "worker,post\nA,DRILL\n" + rows})
    assert [(each.column, each.count) for each in refusal.value.faults] == [
        ("post", 1),
        ("worker", 300),
    ]


def test_a_missing_column_is_named_with_the_table_that_was_assumed():
    with pytest.raises(BadInputError, match="Read as “Absences”, the sheet needs “Last day”"):
        read({"leave": "worker,from\nA,2027-03-01"})


def test_numbered_stations_are_no_days_of_a_grid():
    found = interpreted({"Assembly": "Employee No,Name,Asm 1,Asm 2,Asm 3\nA,Ana,X,,X"})
    assert found.sheets[0].table_name == "workers"
    assert interpreted({"March": "worker,Day 1,Day 2\nA,E,L"}).sheets[0].table_name == "grid"


def test_a_banner_that_no_longer_agrees_with_the_mapping_is_pointed_out():
    part = {"columns": {"Time": {"field": "time", "unit": "min"}}}
    reading = read({"tasks": "Times in seconds\nTask,Time\nA,2"}, part)
    assert "read in minutes, though another unit is named" in said(reading)


def test_a_fault_in_a_sheet_with_a_name_of_its_own_names_the_table_that_was_assumed():
    with pytest.raises(
        BadInputError, match=r"neither yes nor no\. This sheet is read as “Workers”"
    ):
        read({"May": "worker,active\nA,soon"})


def test_stations_are_not_taken_for_precedence_though_their_numbers_are_tasks():
    assert not interpreted({"tasks": "Task,Time,Cell\n1,6,2\n2,6,1"}).questions


@pytest.mark.parametrize("banner", ["Lifting capacity, lb", ",lbs", "Pounds lifted safely"])
def test_pounds_are_noticed_however_they_stand_above_the_header(banner):
    reading = read({"workers": f"{banner}\nWorker,Floor to knuckle\nA,100"})
    assert values(reading, "workers", "floor_knuckle") == [45.359237]


@pytest.mark.parametrize("name", ["Ana", "Ana Sá"])
def test_a_surname_is_added_to_a_name_that_lacks_it(name):
    reading = read({"workers": f"Matrícula;Nome;Sobrenome\n1;{name};Sá"})
    assert values(reading, "workers", "name") == ["Ana Sá"]


@pytest.mark.parametrize("is_shown", [False, True])
def test_every_sheet_of_a_skills_matrix_is_read_since_a_post_without_a_column_is_open(is_shown):
    pages = [
        Sheet("Yard", [["Badge", "SAW"], ["A", 3]]),
        Sheet("Hall", [["Badge", "PACK"], ["B", "x"]]),
    ]
    reading = read([("Skills matrix.xlsx", as_xlsx(pages))], is_shown=is_shown)
    assert values(reading, "skills", "worker", "levels") == [
        ("A", {"SAW": 3}),
        ("B", {"PACK": "X"}),
    ]
