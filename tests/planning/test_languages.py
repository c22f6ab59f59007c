import html
import re

import pytest
from django.utils import translation

from planning.planners import all_planners
from planning.plant.registers import ABSENCES
from planning.sheets.headers import Vocabulary
from planning.sheets.kinds import Choice
from planning.sheets.writing import as_sheet, write_csv, write_xlsx
from planning.sources import read_plan, read_source
from planning.uploads import services as uploads
from rig.programs import ROOT
from tests import bakery, kettles, socks, workshop
from tests.planning.routes import PAGES, answers, own_upload

LANGUAGES = ("pt-br", "es")
EXAMPLES = {
    "marble-plant": "fixed-posts",
    "seat-line": "fastest",
    "footwear-lots": "published-atce",
    "fuel-depot": "by-hand",
    "kettle-works/rotation": "present",
    "kettle-works/roster": "present",
}
ENGLISH = re.compile(r"\b(the|and|of|is|are|with|this|not|to|in|by|day|week|worker|Mon|Tue|May)\b")
# What the plants of the tests hold, or what was stored while they were set up in English.
DATA = re.compile(
    r"As it is today|(Copy|Repair) of \w+ \d+|Imported from|Saint's day|Speed against risk"
    r"|Wall board of|Demanda\s+Mon[ \w]*"
)


def speaking(pages, role, language):
    client = pages(role)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    return client


@pytest.mark.parametrize(
    ("asked", "title"), [("pt", "Hoje"), ("es-CO,en;q=0.5", "Hoy"), ("fr", "Today")]
)
def test_pages_follow_the_browser(pages, area, asked, title):
    assert f"<title>{title} " in speaking(pages, "viewer", asked).get("/").text


def test_a_users_choice_goes_before_the_browsers_until_they_take_it_back(pages, area):
    client = speaking(pages, "viewer", "es")
    assert client.post("/language/", {"language": "pt-br", "back": "/areas/"}).url == "/areas/"
    assert "<title>Hoje " in speaking(pages, "viewer", "en").get("/").text
    assert "<title>Hoy " in speaking(pages, "hr", "es").get("/").text
    assert client.post("/language/", {"language": "", "back": "//elsewhere.example/"}).url == "/"
    assert "<title>Hoy " in client.get("/").text


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_page_has_english_left_or_a_decimal_comma_in_a_drawing(
    language, pages, users, area, ids
):
    ids |= own_upload(users["administrator"], area)
    left = {}
    for _how, address, _roles, response in answers(
        speaking(pages, "administrator", language), PAGES, ids
    ):
        if response["Content-Type"].startswith("text/html"):
            markup = re.sub(r"<code.*?</code>", "", response.text, flags=re.DOTALL)
            text = DATA.sub("", html.unescape(re.sub(r"<[^>]*>", " ", markup)))
            drawn = re.findall(
                r'\b(?:c?[xy]\d?|width|height|r|max|viewBox|transform)="[^"]*\d,\d', markup
            )
            left |= {match[0]: address for match in re.finditer(r".{0,30}" + ENGLISH.pattern, text)}
            left |= dict.fromkeys(drawn, address)
    assert left == {}


def test_a_warning_has_the_readers_words_dates_and_numbers(pages, api, published):
    said = "Ana (A) chega a um JSI de 1,800 na semana de Seg 2 Jun; o limite é 1,5."
    assert said in speaking(pages, "hr", "pt-br").get(published.get_absolute_url()).text
    answer = api("hr").get(f"/api/v1/plans/{published.pk}/", headers={"Accept-Language": "pt-br"})
    assert answer.json()["warnings"][0]["message"] == said


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_header_sheet_name_and_choice_is_its_own_in_every_language(language):
    with translation.override(language):
        for planner in all_planners():
            tables = {
                t.name: t for t in (*(r.table for r in planner.registers), *planner.all_tables)
            }
            names = [table.sheet_name for table in planner.all_tables]
            assert len(set(names)) == len(names)
            assert [name for name in names if len(name) > 31 or set(name) & set(r"[]:*?/\\")] == []
            for table in tables.values():
                vocabulary = Vocabulary(table.columns)
                for column in table.columns:
                    assert vocabulary.heading(str(column.label)).column is column, (
                        table.name,
                        column.name,
                    )
                    for option in column.kind.options if isinstance(column.kind, Choice) else ():
                        assert column.kind.read(column.kind.show(option), None) == option


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_that_is_exported_in_another_language_reads_back_the_same(
    example, language, tmp_path
):
    folder = ROOT / "examples" / example
    source = read_source(folder)
    planner, problem = source.planner, source.problem
    rows = planner.plan_rows(
        problem, read_plan(folder / "plans" / f"{EXAMPLES[example]}.csv", source)
    )
    (tmp_path / "csv").mkdir()
    with translation.override(language):
        sheets = [
            as_sheet(t, source.tables[t.name]) for t in planner.tables if t.name in source.tables
        ]
        (tmp_path / "all.xlsx").write_bytes(write_xlsx(sheets, planner.tables))
        (tmp_path / "plan.csv").write_bytes(write_csv(as_sheet(planner.plan_table, rows)))
        for sheet in sheets:
            (tmp_path / "csv" / f"{sheet.name}.csv").write_bytes(write_csv(sheet))
    assert "settings" not in [sheet.name for sheet in sheets]
    assert (
        read_source(tmp_path / "all.xlsx").tables
        == read_source(tmp_path / "csv").tables
        == source.tables
    )
    assert planner.plan_rows(problem, read_plan(tmp_path / "plan.csv", source)) == rows


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(
    ("kind", "plant"),
    [("rotation", workshop), ("line", kettles), ("lots", socks), ("roster", bakery)],
)
def test_every_download_in_another_language_changes_nothing_when_uploaded(
    kind, plant, language, pages, users, empty_area, upload
):
    draft = upload(**plant.TABLES, plan=plant.PLAN).plan
    planner = next(each for each in all_planners() if each.kind == kind)
    tables = [f"/areas/shop/data/{r.slug}.csv" for r in planner.registers if r.rows(empty_area)]
    grid = [f"/plans/{draft.pk}/grid.csv"] * (kind == "roster")
    for address in (
        f"/areas/shop/{kind}/data.xlsx",
        f"/plans/{draft.pk}/plan.xlsx",
        *grid,
        *tables,
    ):
        download = speaking(pages, "planner", language).get(address)
        name = re.search(r'filename="(.*)"', download["Content-Disposition"])[1]
        outcome = uploads.preview(
            users["planner"], empty_area, uploads.Parcel([(name, download.content)])
        )
        assert (bool(outcome.rows_read), outcome.changes_anything) == (True, False), address


def test_a_csv_export_has_local_headers_dates_and_numbers(pages, area):
    area.workers.get(code="0123").absences.update(worked_pct=1.234)
    text = (
        speaking(pages, "supervisor", "pt-br")
        .get("/areas/shop/data/absences.csv")
        .content.decode("utf-8-sig")
    )
    assert text.splitlines()[0].startswith("Trabalhador;")
    assert text.splitlines()[1] == "0123;03/06/2127;03/06/2127;1,2340"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Afastamentos", "Matrícula;De;Até\nA;04/06/2127;5 de junho de 2127"),
        ("Permisos", "Empleado;Desde;Hasta\nA;mié 4 jun 2127;05/06/2127"),
    ],
)
def test_a_sheet_typed_in_portuguese_or_spanish_is_read_with_the_day_first(
    area, upload, name, text
):
    upload(**{name: text})
    assert [ABSENCES.rows(area)[-1][end] for end in ("from", "to")] == ["2127-06-04", "2127-06-05"]


@pytest.mark.parametrize(
    "text",
    [
        "Configuração;Valor\nTipo;Rodízio\n"
        "working_days;de segunda-feira a sexta-feira\nfrom_roster;não\nobjective;soma",
        "Ajuste;Valor\nTipo;Rotación\n"
        "working_days;lunes, martes y miércoles a viernes\nfrom_roster;falso\nobjective;suma",
    ],
)
def test_values_are_understood_in_any_of_the_languages(area, upload, text):
    upload(Configurações=text)
    area.refresh_from_db()
    rules = area.rotationrules
    assert (rules.working_days, rules.from_roster, rules.objective) == (
        [0, 1, 2, 3, 4],
        False,
        "sum",
    )
