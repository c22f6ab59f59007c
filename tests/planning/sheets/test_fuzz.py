"""A damaged file is read or refused with a cause. Nothing else may come of it."""

import io
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.sheets.remarks import BadInputError
from planning.sources import read_plan, read_source
from tests import bakery, kettles, socks, workshop
from tests.effort import EXAMPLES
from tests.planning.lines.test_research_files import ALB, ALWABP, ERGONOMICS
from tests.planning.sheets.saving import as_ods, as_xls, as_xlsx

fuzzed = settings(max_examples=EXAMPLES)

ODD = st.sampled_from(
    [
        *("", "0", "-1", "1e308", "1e-320", "nan", "inf", "9" * 5000, "1,234", "50%", "²", "٣"),
        *("0001-01-01", "9999-12-31", "24:00", "00:00", "-", '"', "\0", "\n", ",", "|", "=", "<x>"),
        *("yes", "a", "A", "Early", "Dawn", "Red", "Mon-Sun", "2000", "0.0000001", "999999"),
    ]
)
# Each edit puts something odd in the place of one word.
EDITS = st.lists(
    st.tuples(st.integers(0, 10**6), ODD | st.text(max_size=4)), min_size=1, max_size=3
)
GRID = "worker,1,2,3,4,5,6,7\nR1,Dawn,04:00,4,F,off,,Eve\nR2,F,15,Eve,,,,"
TEXTS = {"alwabp": ALWABP, "alb": ALB.replace("<end>", ERGONOMICS)}
TEXTS["roster"] = bakery.RESEARCH_FILE
PLANTS = {m.__name__: m.TABLES | {"plan": m.PLAN} for m in (workshop, kettles, socks, bakery)}
PLANTS["grid"] = bakery.TABLES | {"plan": GRID}


def damaged(text, edits):
    words = re.split(r"([,\n <>=|\"])", text)
    for place, odd in edits:
        words[place * 7919 % (len(words) // 2 + 1) * 2 % len(words)] = odd
    return "".join(words).encode()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read_and_score(files, plan=None):
        folder = tmp_path_factory.mktemp("fuzz")
        for name, content in files.items():
            (folder / name).write_bytes(content)
        with suppress(BadInputError):
            source = read_source(folder if len(files) > 1 else folder / name)
            if plan is not None:
                (folder / "plan.csv").write_bytes(plan)
                source.planner.evaluate(source.problem, read_plan(folder / "plan.csv", source))
            return source

    return read_and_score


@pytest.mark.parametrize("name", TEXTS)
@fuzzed
@given(edits=EDITS)
def test_a_research_file(read, name, edits):
    assert read({"case.txt": TEXTS[name].encode()})
    read({"case.txt": damaged(TEXTS[name], edits)})


@pytest.mark.parametrize("name", PLANTS)
@fuzzed
@given(edits=EDITS, which=st.integers(0, 99))
def test_a_plant_and_its_plan(read, name, edits, which):
    tables = PLANTS[name]
    chosen = list(tables)[which % len(tables)]
    files = {f"{n}.csv": damaged(text, edits if n == chosen else []) for n, text in tables.items()}
    read(files, files.pop("plan.csv"))


@pytest.mark.parametrize("save", [as_ods, as_xlsx])
@fuzzed
@given(edits=EDITS)
def test_the_xml_of_a_workbook(read, save, edits):
    stream = io.BytesIO()
    whole = zipfile.ZipFile(io.BytesIO(save(workshop.sheets())))
    with zipfile.ZipFile(stream, "w") as archive:
        for name in whole.namelist():
            own = edits if re.search(r"content.xml|sheet[136].xml", name) else []
            archive.writestr(name, damaged(whole.read(name).decode(), own))
    read({"plant": stream.getvalue()})


@pytest.mark.parametrize(
    "whole", [as_xls(workshop.sheets()), workshop.PLAN.encode("utf-16")], ids=len
)
@fuzzed
@given(place=st.integers(0, 10**6), noise=st.binary(min_size=1, max_size=4))
def test_stray_bytes(read, whole, place, noise):
    at = place * 7919 % len(whole)
    read({"plant": whole[:at] + noise + whole[at + len(noise) :]})
