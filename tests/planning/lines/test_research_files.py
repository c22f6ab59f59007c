import codecs

import pytest

from planning.sheets.remarks import BadInputError
from planning.sources import read_source

IN2 = "4\n3\n5\n2\n4\n1,2\n1,3\n3,4\n-1,-1\n"
ALWABP = "3\n4 Inf\n2 3\n5 1\n1 2\n2 3\n-1 -1\n"
ALB = """<number of tasks>
2

<cycle time>
20

<order strength>
0,895

<task times>
1 8
2 10

<precedence relations>
1,2

<end>"""
ERGONOMICS = """<average force>
0.05
0.2
<frequency tasks>
5
12
<number severe postures>
2
<severe postures>
0 0.75
0.6 0
<number mild postures>
1
<mild postures>
0.5
0
<additional factor>
0
0.8
<repetitive actions>
0 0.3
0 0.9
<end>"""


@pytest.fixture
def read(tmp_path):
    def source(content, name="data", **settings):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_source(tmp_path / name, settings)

    return source


def work(source):
    return [(task.code, task.time, task.predecessors) for task in source.problem.tasks]


@pytest.mark.parametrize(
    "content",
    [
        IN2,
        IN2.replace("\n", "\r\n") + "\x1a",
        IN2.replace("\n", "  \r").replace(",", ", "),
        IN2.encode() + "\nGr\xfc\xdfe, 1993\n4,1\n".encode("latin-1"),
        IN2.replace("-1,-1\n", "-1,-1\x1a\x00\x00"),
        codecs.BOM_UTF8 + b"\n" + IN2.encode(),
        IN2.encode("utf-16"),
    ],
)
def test_an_in2_file_reads_the_same_whatever_surrounds_it(read, content):
    source = read(content, "line.csv", cycle_time="7")
    assert work(source) == [("1", 3, []), ("2", 5, ["1"]), ("3", 2, ["1"]), ("4", 4, ["3"])]
    assert (source.problem.settings.cycle_time, source.problem.workers, source.notices) == (
        7,
        [],
        [],
    )


def test_an_in2_file_without_its_ending_may_be_cut_short(read):
    assert "cut short" in read(IN2.replace("-1,-1\n", "")).notices[0].message


@pytest.mark.parametrize(
    "content", [ALWABP, ALWABP.replace("-1 -1\n", ""), ALWABP.replace(" ", "\t")]
)
def test_an_alwabp_file_gives_each_worker_their_times(read, content):
    source = read(content)
    assert [worker.code for worker in source.problem.workers] == ["1", "2"]
    assert (source.problem.seconds, source.notices) == ([[4, 2, 5], [None, 3, 1]], [])
    assert source.problem.precedence.arcs == [(0, 1), (1, 2)]


def test_in_an_alb_file_the_order_strength_is_no_arc_and_the_cycle_can_be_overridden(read):
    assert work(read(ALB)) == [("1", 8, []), ("2", 10, ["1"])]
    cycles = [read(ALB, **given).problem.settings.cycle_time for given in ({}, {"cycle_time": "9"})]
    assert cycles == [20, 9]


def test_the_ergonomic_blocks_give_each_posture_a_share_of_its_own(read):
    strain = read(ALB.replace("<end>", ERGONOMICS)).problem.tasks[1].strain
    assert (strain.force, strain.actions_per_min, strain.additional) == (0.2, 12, 0.8)
    assert strain.severe_postures == {"severe_posture_pct_1": 0.6}
    assert (strain.mild_postures, strain.same_actions) == ({}, {"same_action_pct_2": 0.9})


def test_a_block_that_is_not_understood_is_pointed_out(read):
    (notice,) = read(ALB.replace("<end>", "<linked tasks>\n1,2\n<end>")).notices
    assert "linked tasks" in notice.message


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("4\n3\n5\n", 3, "4 tasks need a line each, but the list that ends here has 2"),
        (IN2.replace("4\n", "5\n", 1), 6, "“1,2” is not the time of task 5"),
        (IN2.replace("4\n", "3\n", 1), 5, "“4” is not a pair of tasks"),
        (IN2.replace("3,4", "3,9"), 8, "not among 1 to 4"),
        (IN2.replace("3,4", "3,4\n4,1"), 2, "loop: 1 → 3 → 4 → 1"),
        ("99999999999\n1\n", 1, "must be from 1 to 2000"),
        (ALWABP.replace("2 3\n5", "2\n5"), 3, "not the time of task 2"),
        (ALB.replace("<end>", ""), None, "<end> is missing"),
        (ALB.replace("2 10", "1 10"), 12, "numbered 1 to 2, each once"),
        (ALB.replace("2 10", "2 -10"), 12, "none of them negative"),
        (ALB.replace("<end>", "<average force>\n0.1\n<end>"), 18, "2 tasks need a line each"),
        (ALB.replace("<end>", "<average force>\n10\n20\n<end>"), 18, "above 1"),
    ],
)
def test_a_damaged_file_is_refused_with_the_line_and_the_cause(read, content, line, cause):
    with pytest.raises(BadInputError) as refusal:
        read(content)
    (fault,) = refusal.value.faults
    assert (fault.sheet, fault.row, cause in fault.message) == ("data", line, True), fault
