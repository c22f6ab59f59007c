"""Every legal plan of a tiny problem, scored from the formulas without the evaluator."""

from collections import Counter
from itertools import groupby, pairwise, product


def all_outcomes(problem):
    """Each legal plan's open places, excess, measure and repeats. For one week at most."""
    settings, outcomes = problem.settings, set()
    options = [
        [s.code for s in problem.shifts if w.fixed_shift in (None, s.code)] for w in problem.workers
    ]
    for shifts in product(*options):
        days = [list(_days(problem, shifts, day)) for day in problem.dates]
        attended = [
            sum(_at_work(problem, w, day) for day in problem.dates) for w in problem.workers
        ]
        for week in product(*days):
            indices = [
                sum(day[2][n] for day in week) / max(count * settings.intervals_per_shift, 1)
                for n, count in enumerate(attended)
            ]
            excess = sum(max(index - settings.jsi_limit, 0) for index in indices)
            measure = {"max": max(indices), "sum": sum(indices), "excess": excess}[
                settings.objective
            ]
            outcomes.add(
                (
                    sum(day[0] for day in week),
                    round(excess, 9),
                    measure,
                    sum(day[1] for day in week),
                )
            )
    return outcomes


def _at_work(problem, worker, day):
    away = any(a.worker == worker.code and a.first <= day <= a.last for a in problem.absences)
    return day.weekday() in problem.settings.working_days and not away


def _ratio(worker, post):
    if post is None:
        return 0
    return post.load_kg * sum(
        share / kg for share, kg in zip(post.proportions, worker.capacities, strict=True)
    )


def _need(problem, day):
    need = {(row.shift, row.post): row.people for row in problem.staffing if row.day is None}
    return need | {(row.shift, row.post): row.people for row in problem.staffing if row.day == day}


def _days(problem, shifts, day):
    """The distinct open places, repeats and sums of load ratios that one day can have."""
    settings, need = problem.settings, _need(problem, day)

    def choices(worker):
        allowed = [
            post
            for post in problem.posts
            if (worker.code, post.code) not in problem.restrictions
            and _ratio(worker, post) <= (settings.max_load_ratio or 99)
        ]
        return [None, *allowed] if _at_work(problem, worker, day) else [None]

    def crew(posts):
        return Counter(
            (shift, post.code) for shift, post in zip(shifts, posts, strict=True) if post
        )

    intervals = [
        posts
        for posts in product(*map(choices, problem.workers))
        if all(count <= need[place] for place, count in crew(posts).items())
    ]
    found = set()
    for columns in product(intervals, repeat=settings.intervals_per_shift):
        rows = list(zip(*columns, strict=True))
        stays = (len(list(run)) for row in rows for post, run in groupby(row) if post)
        if max(stays, default=0) > (settings.max_intervals_in_a_row or 99):
            continue
        open_places = sum(sum(need.values()) - sum(map(bool, posts)) for posts in columns)
        repeats = sum(
            bool(one and other)
            for row in rows
            for before, after in pairwise(row)
            if before and after
            for one, other in zip(before.proportions, after.proportions, strict=True)
        )
        ratios = tuple(
            sum(_ratio(w, post) for post in row)
            for w, row in zip(problem.workers, rows, strict=True)
        )
        found.add((open_places, repeats, ratios))
    return found
