"""The rules, compiled. Each function measures a breach: how far a row is from legal.

A breach is 0 exactly where the evaluator finds none. Otherwise it has a fixed part and one that
grows with the distance from legal, which gives a search a slope to follow. `rows` is
[worker, day with the lead].
"""

import math

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiled import helper, inlined
from solver.rosters.formulation.quota_table import QuotaTable
from solver.rosters.formulation.sequences import (
    LONGEST_RUN,
    MOST_NIGHTS,
    SHORTEST_RUN,
    SHORTEST_TIME_OFF,
    SequenceRules,
)
from solver.rosters.problem import OFF
from solver.rosters.terms import DAY

_MINUTES_PER_BREACH = 600  # the rest lacking that counts as much as one day too many in a run


@inlined
def sequence_breach(rules: SequenceRules, rows: Ints, worker: int, first: int, last: int) -> float:
    """The breach of the rules on runs and daily rest, on the days from `first` to `last`.

    Each breach is counted on the one day on which it becomes certain, so stretches of days add up.
    """
    # Look back for the run that leads up to `first`, its nights, and the end of the last shift.
    before = rows[worker, first - 1] if first else OFF
    day, nights = first - 1, 0
    while day >= 0 and day >= first - rules.reach and (rows[worker, day] == OFF) == (before == OFF):
        nights += nights == first - 1 - day and rules.is_night[day, rows[worker, day]]
        day -= 1
    run, has_known_start = first - 1 - day, day >= 0
    worked = day if before == OFF else first - 1
    ended = rules.ends[worked, rows[worker, worked]] if worked >= 0 else np.nan
    was_night = worked >= 0 and rules.is_night[worked, rows[worker, worked]]
    breach = 0.0
    for day in range(first, last + 1):
        shift = rows[worker, day]
        if (shift == OFF) != (before == OFF):
            least = rules.runs[worker, SHORTEST_TIME_OFF if before == OFF else SHORTEST_RUN]
            breach += max(least - run, 0) * has_known_start
            run, has_known_start = 0, day > 0
        run += 1
        nights = nights + 1 if rules.is_night[day, shift] else 0
        if shift != OFF:
            breach += rules.may_not_follow[before, shift] + (run > rules.runs[worker, LONGEST_RUN])
            breach += nights > rules.runs[worker, MOST_NIGHTS]
            rest = rules.day_off_rest[worker] if before == OFF else rules.rest[worker]
            if was_night and (before == OFF or not nights):
                rest = max(rest, rules.rest_after_nights[worker])
            lacking = rest - (rules.starts[day, shift] - ended)
            breach += 0.5 + lacking / _MINUTES_PER_BREACH if lacking > 0 else 0
            ended, was_night = rules.ends[day, shift], nights > 0
        before = shift
    return breach


@helper
def weekly_rest_breach(
    rules: SequenceRules, rows: Ints, worker: int, first: int, last: int
) -> float:
    """The breach of the weekly rest, in each week that the days from `first` to `last` bear on."""
    weeks = rules.weekly_rest.shape[1]
    earliest = max((first - rules.weekly_reach - rules.first_monday) // 7, 0)
    latest = min((last + rules.weekly_reach - rules.first_monday) // 7 + 1, weeks)
    breach = 0.0
    for week in range(earliest, latest):
        monday, least = rules.first_monday + 7 * week, rules.weekly_rest[worker, week]
        if least > 0 and monday >= 0:
            lacking = least - _longest_rest(rules, rows, worker, monday)
            breach += 0.5 + lacking / DAY if lacking > 0 else 0
    return breach


@inlined
def _longest_rest(rules: SequenceRules, rows: Ints, worker: int, monday: int) -> float:
    """The week's longest rest in minutes. It is infinite if one has no known start or end."""
    worked = monday
    while worked >= 0 and rows[worker, worked] == OFF:
        worked -= 1
    if worked < 0:
        return np.inf
    longest = 0.0
    for day in range(monday + 1, rows.shape[1]):
        if rows[worker, day] != OFF:
            rest = rules.starts[day, rows[worker, day]] - rules.ends[worked, rows[worker, worked]]
            longest, worked = np.inf if math.isnan(rest) else max(longest, rest), day
            if day >= monday + 6:
                return longest
    return np.inf


@inlined
def quota_breach(limits: QuotaTable, worker: int, quota: int, total: float) -> float:
    beyond: float = max(total - limits.most[worker, quota], limits.least[worker, quota] - total)
    return 0.25 + beyond if beyond > 0 else 0.0


@inlined
def entry_list(limits: QuotaTable, rows: Ints, worker: int, day: int) -> int:
    """Which of the quota table's two lists applies to the worker's shift on that day."""
    return 1 if limits.is_joined[day] and rows[worker, day - 1] != OFF else 0


@inlined
def add_to_total(
    limits: QuotaTable, totals: Floats, worker: int, quota: int, amount: float
) -> tuple[float, float]:
    """Add to one of a worker's totals. Returns the rise in their breach and in the unevenness."""
    before = totals[worker, quota]
    after = totals[worker, quota] = before + amount
    rise = quota_breach(limits, worker, quota, after) - quota_breach(limits, worker, quota, before)
    squares = amount * (before + after + 2 * limits.balances[worker, quota])
    return rise, limits.evenness[worker, quota] * squares


@inlined
def contract_price(limits: QuotaTable, worker: int, hours: float) -> float:
    """What the worker's contract adds to their wages. `hours` is their total of that quota."""
    beyond: float = hours - limits.contract[worker]
    rate: float = limits.overtime_prices[worker] if beyond > 0 else -limits.short_prices[worker]
    return rate * beyond


@inlined
def add_shift(
    limits: QuotaTable, totals: Floats, rows: Ints, worker: int, day: int, count: int
) -> tuple[float, float]:
    """Add a day's shift to all of the worker's totals, or with a count of -1 take it out."""
    entries, shift = entry_list(limits, rows, worker, day), rows[worker, day]
    breach = unevenness = 0.0
    for entry in range(limits.quota.shape[3]):
        quota = limits.quota[entries, day, shift, entry]
        if quota < 0:
            break
        amount = count * limits.amount[entries, day, shift, entry]
        rises = add_to_total(limits, totals, worker, quota, amount)
        breach, unevenness = breach + rises[0], unevenness + rises[1]
    return breach, unevenness


@helper
def row_breach(
    rules: SequenceRules, limits: QuotaTable, rows: Ints, worker: int, totals: Floats
) -> tuple[float, float]:
    """A whole row's breach of every rule, and of the sequence rules alone. It fills in `totals`."""
    last = rows.shape[1] - 1
    of_sequences = sequence_breach(rules, rows, worker, rules.lead, last)
    of_sequences += weekly_rest_breach(rules, rows, worker, rules.lead, last)
    for quota in range(len(totals)):
        totals[quota] = 0
    for day in range(rules.lead, last + 1):
        entries, shift = entry_list(limits, rows, worker, day), rows[worker, day]
        for entry in range(limits.quota.shape[3]):
            quota = limits.quota[entries, day, shift, entry]
            if quota < 0:
                break
            totals[quota] += limits.amount[entries, day, shift, entry]
    breach = of_sequences
    for quota in range(len(totals)):
        breach += quota_breach(limits, worker, quota, totals[quota])
    return breach, of_sequences
