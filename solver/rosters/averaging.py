"""The runs of weeks over which the weekly limit on hours is a mean."""

from collections.abc import Iterator

from solver.rosters.problem import Problem


def averaging_periods(problem: Problem, worker: int) -> Iterator[tuple[range, float]]:
    """The days of each run of weeks that ends in the period, with the most hours that it may hold.

    Where fewer weeks are known than the rule averages over, the mean is over all that are known.
    """
    first_monday = problem.weeks[0].start - (problem.lead + problem.weeks[0].start + 6) // 7 * 7
    for week, by_worker in zip(problem.weeks, problem.weekly_rules, strict=True):
        rules = by_worker[worker]
        weeks, weekly = rules.averaging_weeks or 1, rules.max_weekly_hours
        if weekly is None or not rules.is_averaged:
            continue
        if week.stop - 7 * weeks >= first_monday:
            yield range(week.stop - 7 * weeks, week.stop), weeks * weekly
        elif week == problem.weeks[-1]:
            days = range(first_monday, week.stop)
            yield days, max(len(days) // 7 * weekly, _hours_of_pattern(problem, worker, weekly))


def _hours_of_pattern(problem: Problem, worker: int, weekly: float) -> float:
    """The pattern's hours on all known days, if its own mean keeps the limit, or else 0.

    Its lighter weeks are sure to come, so a few heavy ones are no breach.
    """
    if (crew := problem.crew_of[worker]) < 0:
        return 0
    table, pattern = problem.timetable, problem.crews[crew].pattern
    usual = table.daily_hours[-1]
    cycle = sum(usual[problem.shift_index[code]] for code in pattern if code)
    hours = table.hours[range(len(table.hours)), problem.patterns[crew]].sum()
    return float(hours) if 7 * cycle / len(pattern) <= weekly + 1e-6 else 0
