import pytest

from ergonomics.multitask import average_index, complex_index

A, B, REST = range(3)
FREQUENCIES, ADVISED = (60, 30, 0), (18 * 0.65 * 0.6, 18, 18)


def test_the_worked_day_of_two_tasks_has_both_its_indices():
    assert average_index([A, B], 220, FREQUENCIES, ADVISED) == pytest.approx(3.60, abs=0.005)
    assert complex_index([A, B], 220, FREQUENCIES, ADVISED) == pytest.approx(7.40, abs=0.005)


@pytest.mark.parametrize("index", [average_index, complex_index])
def test_a_whole_shift_on_one_task_has_its_stations_index_so_nothing_is_applied_twice(index):
    assert index([A] * 4, 120, FREQUENCIES, ADVISED) == pytest.approx(60 / (18 * 0.39))
    assert index([A] * 7, 480 / 7, FREQUENCIES, ADVISED) == pytest.approx(60 / (18 * 0.39))


@pytest.mark.parametrize("index", [average_index, complex_index])
def test_time_without_actions_shortens_the_repetitive_work(index):
    assert index([B, REST, REST, REST], 120, FREQUENCIES, ADVISED) == pytest.approx(30 / 18 / 1.5)
    assert index([REST] * 4, 120, FREQUENCIES, ADVISED) == 0


def test_the_order_of_the_day_does_not_matter_even_when_two_tasks_are_equally_the_worst():
    frequencies, advised = (27, 18, 0), (18, 18, 18)  # 1.0 each, for their own minutes
    days = [A, B, B], [B, B, A]
    assert len({round(complex_index(day, 120, frequencies, advised), 9) for day in days}) == 1
