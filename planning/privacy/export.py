"""All that is stored about one worker, as sheets."""

from collections.abc import Iterator
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from ergonomics.methods import BY_POST
from planning.accounts.models import User
from planning.changes.wording import in_words
from planning.lines.models import PersonalTime
from planning.planners import planner_for
from planning.plans.daily import Wanted
from planning.plant.models import Worker
from planning.privacy import traces
from planning.rotation.models import Exposure
from planning.schedule.duties import published
from planning.sheets.sheet import Cell, Sheet


def sheets_about(user: User, worker: Worker) -> Iterator[Sheet]:
    for register in traces.own_registers():
        if rows := register.rows_about(worker):
            yield register.as_sheet(user, rows)
    times = PersonalTime.objects.filter(worker=worker).order_by("id")
    yield _sheet(
        _("Task times"),
        [_("Task"), _("Time (s)")],
        [list(row) for row in times.values_list("study__task__code", "seconds")],
    )
    duties = published(Wanted(worker=worker.code))
    yield _sheet(
        _("Schedule"),
        [_("Plan"), _("Date"), _("Starts"), _("Ends"), _("What")],
        [
            [
                str(planner_for(d.kind).title),
                d.date,
                _local(d.starts_at),
                _local(d.ends_at),
                d.title,
            ]
            for d in duties
        ],
    )
    yield _exposure(worker)
    yield _sheet(
        _("Changes"),
        [_("When"), _("Who"), _("What"), _("Value"), _("Before"), _("After")],
        list(_logged(user, worker.code)),
    )


def _exposure(worker: Worker) -> Sheet:
    """With a column for each further method that any of their days has."""
    days = list(map(vars, Exposure.objects.filter(worker=worker.code).order_by("date")))
    headings = {
        "ocra": _("OCRA index"),
        "noise_pct": _("Noise: daily dose (%)"),
        "action_dose_pct": _("Noise: dose from 80 dB(A) (%)"),
    }
    for method in (each for each in BY_POST if any(day[each.stem] is not None for day in days)):
        headings.setdefault(method.stem, _(method.words.heading))
    return _sheet(
        _("Exposure"),
        [_("Date"), _("Hours"), _("Load ratio"), *headings.values()],
        [
            [
                day["date"],
                day["hours"],
                day["load"] and day["load"] / day["hours"],
                *(day[stem] for stem in headings),
            ]
            for day in days
        ],
    )


def _logged(user: User, code: str) -> Iterator[list[Cell]]:
    field, timed = traces.timed_field(code), list(traces.timed_entries(code))
    for entry in timed:
        entry.before, entry.after = (
            {field: each[field]} if field in each else {} for each in (entry.before, entry.after)
        )
    for entry in (*traces.own_entries(code), *timed):
        _entry, subject, label, values = in_words(entry, user)
        for name, *ends in values:
            texts = [None if each is None else str(each) for each in ends]
            yield [_local(entry.at), entry.actor, f"{subject}: {label}", name, *texts]


def _sheet(name: str, header: list[Cell], rows: list[list[Cell]]) -> Sheet:
    return Sheet(name, [header, *rows])


def _local(moment: datetime | None) -> datetime | None:
    return moment and timezone.localtime(moment).replace(tzinfo=None)
