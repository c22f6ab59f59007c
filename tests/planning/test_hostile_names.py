"""A plant whose names and codes are HTML, formulas and line breaks."""

import csv
import io
import re

import openpyxl
import pytest
from icalendar import Calendar

from planning.feeds.services import issue
from planning.plans.models import Plan
from planning.plant.models import Area
from tests.planning.routes import API, PAGES, answers, own_upload

CODE = "=<u>&'\"{}"
NAME = '=1+1</text><u x="">\r\nEND:VEVENT\r\nSet-Cookie: {}'
CODES = "SAW|PACK|Early|Red|Wool|Tennis|Dawn|oven|Agreement|K2|R3|M1|B|Convalescent"
NAMES = "Ana|Saw|Packing|Kim|Lou|Box|Press element|Kettles|Socks|Mia|Rita|Rui|Fair|surgery"


def hostile(cell):
    pattern = CODE if re.fullmatch(CODES, cell) else NAME if re.fullmatch(NAMES, cell) else "{}"
    return pattern.format(cell)


@pytest.fixture
def upload(upload):
    def with_hostile_cells(text):
        stream = io.StringIO()
        csv.writer(stream).writerows(map(hostile, line.split(",")) for line in text.splitlines())
        return stream.getvalue()

    return lambda **tables: upload(**{n: with_hostile_cells(text) for n, text in tables.items()})


def formulas_in(response):
    if response.content.startswith(b"PK"):
        sheets = openpyxl.load_workbook(io.BytesIO(response.content))
        return [c.value for sheet in sheets for row in sheet for c in row if c.data_type == "f"]
    rows = csv.reader(io.StringIO(response.content.decode("utf-8-sig")))
    return [cell for row in rows for cell in row if cell.startswith("=")]


def test_they_stay_text_in_pages_drawings_files_and_headers(users, area, pages, api, clock, ids):
    Plan.objects.update(name=NAME.format("Plan"))
    for each in Area.objects.all():
        Area.objects.filter(pk=each.pk).update(name=NAME.format("Area" if each == area else "Yard"))
    administrator = users["administrator"]
    board, calendar = (
        issue(administrator, of, "en")[1] for of in (area, area.workers.get(code="A"))
    )
    clock("2127-06-02 07:00")
    routes = [*PAGES, ("GET", board, ())]
    everything = answers(pages("administrator"), routes, ids | own_upload(administrator, area))
    shown = 0
    for _, address, _, response in everything + answers(api("administrator"), API, ids):
        assert response.status_code < 500
        assert "Set-Cookie" not in str(response.headers), address
        if "html" in response.get("Content-Type", ""):
            assert not re.search("<u[ >]", response.text), address
            shown += "&lt;u&gt;" in response.text
        elif response.has_header("Content-Disposition"):
            assert formulas_in(response) == [], address
    assert shown > 60
    events = Calendar.from_ical(pages("viewer").get(calendar).content).events
    assert [event["summary"] for event in events] == [" ".join(NAME.format("Saw").split())] * 2


def test_pages_run_only_their_own_scripts_and_styles(pages, draft):
    policy = pages("planner").get(draft.get_absolute_url())["Content-Security-Policy"]
    assert set(policy.split("; ")) == {
        *("default-src 'self'", "img-src 'self' data:", "form-action 'self'"),
        *("object-src 'none'", "base-uri 'none'", "frame-ancestors 'none'"),
    }
