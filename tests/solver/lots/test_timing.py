import numpy as np
import pytest

from solver.lots.queues import queue_totals, score_queue
from solver.lots.timing import Timing, end_times
from tests.solver.lots.orders import OPTIONAL_RULES, drawn, with_rules

TIMING = Timing(
    ready=np.array([0.0, 100]),
    minutes=np.array([[1.0, 2, 4], [10, 20, 40]]),
    releases=np.zeros((2, 3)),
    setups=np.array([0, 1, 1]),
    first_setups=np.array([0, 0]),
    changeovers=np.zeros((1, 2, 2)),
    matrix_of=np.array([0, 0]),
)


def test_a_queue_runs_without_pauses_from_when_its_team_is_ready():
    assert end_times(TIMING, 1, np.array([2, 0, 1])).tolist() == [140, 150, 170]


def test_several_queues_are_timed_side_by_side():
    assert end_times(TIMING, 0, np.array([[2, 0], [0, 1]])).tolist() == [[4, 1], [5, 3]]


@pytest.mark.parametrize("queues", [[[], []], [[3], [4]], [[0, 1, 2, 3], [5, 3, 1, 0]]])
def test_a_batch_of_queues_scores_as_each_does_alone(queues):
    problem = with_rules(drawn(2), 2, *OPTIONAL_RULES)
    alone = [score_queue(problem, 1, queue) for queue in queues]
    expected = [queue.totals for queue in alone]
    assert queue_totals(problem, 1, queues) == pytest.approx(np.array(expected))
