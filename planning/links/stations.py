"""Making posts of a published line's stations.

They are ordinary posts from then on, so a load or a noise level can be added to them. Making them
again, from a later line, changes only what a line knows.
"""

from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from ergonomics import ocra
from planning.accounts.models import User
from planning.changes.log import log
from planning.changes.models import Action, Change
from planning.errors import RefusedError
from planning.lines.opened import Opened, scores, station_title
from planning.links.models import StationPost, StationRestriction
from planning.planners import planner_for
from planning.plans.opened import open_plan
from planning.plans.publishing import present_plan_id
from planning.plant.models import Area
from planning.registers import services as registers
from planning.rotation import registers as rotation
from planning.rotation.models import Post, Restriction
from planning.sheets.table import Row
from planning.web.colours import ocra_colour
from solver.lines.evaluate import Station
from solver.lines.problem import Problem

_CLOSE = 1e-9
_ROUNDING = 1e-4  # seconds, in a variant's time


@dataclass(frozen=True)
class Candidate:
    """A station, and the post that it makes."""

    station: Station
    code: str
    tasks: str
    able: list[str]  # the codes of those who can work it within the cycle
    unable: list[str]

    @property
    def colour(self) -> str:
        return ocra_colour(self.station.ocra)


def line_in_force(user: User, area: Area) -> Opened | None:
    pk = present_plan_id(area, "line")
    return open_plan(user, pk) if pk else None


def candidates(line: Opened) -> list[Candidate]:
    """Who is able goes by today's task times, so it takes in anyone timed since."""
    area, scored = line.record.area, scores(line)
    planner = planner_for(line.record.kind)
    today = planner.problem(planner.inputs(area, {}))
    workers = list(area.workers.filter(active=True).order_by("id").values_list("code", flat=True))
    linked = dict(StationPost.objects.filter(post__area=area).values_list("station", "post__code"))
    taken, found = set(area.posts.values_list("code", flat=True)), []
    problem, given = line.problem, set(linked.values())
    for station in scored.stations:
        tasks = [line.problem.tasks[task] for task in station.tasks]
        if any(task.code not in today.task_index for task in tasks):
            raise RefusedError(_("The line’s tasks have changed. Publish the line again first."))
        able = [w for w in workers if _keeps_pace(today, w, [t.code for t in tasks], scored.cycle)]
        number, name = problem.station_number(station.number), problem.station_label(station.number)
        own_name = name if isinstance(name, str) and name not in given else None
        given.add(code := linked.get(number) or own_name or _free_code(number, taken | given))
        names = ", ".join(task.name or task.code for task in tasks)
        found.append(Candidate(station, code, names, able, [w for w in workers if w not in able]))
    return found


@transaction.atomic
def make_posts(actor: User, line: Opened) -> int:
    """Returns how many rows changed. A new post needs one person on every shift.

    A named station takes the post of that code, if there is one.
    """
    area, problem = line.record.area, line.problem
    area.lock()
    found, known = candidates(line), rotation.POSTS.labels(area)
    new = [each for each in found if each.code not in known]
    changes = _drop_stations_beyond(actor, area, len(found)) if not line.plan.is_fixed else []
    firsts = {
        each.code: {"name": station_title(problem, each.station.number), "load_kg": 0.0}
        for each in new
    }
    posts = [
        {"post": each.code} | post_columns(each.station) | firsts.get(each.code, {})
        for each in found
    ]
    for register, rows in (
        (rotation.POSTS, posts),
        (rotation.STAFFING, _staffing(line, found, new)),
        (rotation.RULES, [{"base_frequency": _base_frequency(line)}]),
    ):
        changes += registers.merge(actor, register, area, rows)
    changes += _restrict(actor, area, found)
    for each in found:
        StationPost.objects.update_or_create(
            post=area.posts.get(code=each.code),
            defaults={"plan": line.record, "station": problem.station_number(each.station.number)},
        )
    StationPost.objects.filter(post__area=area).update(plan=line.record)
    Change.objects.bulk_create(changes)
    return len(changes)


def _staffing(line: Opened, found: list[Candidate], new: list[Candidate]) -> list[Row]:
    """A fixed station's post stays when it falls empty, and needs nobody until it has work."""
    area, in_use = line.record.area, {each.code for each in found}
    people = dict.fromkeys((each.code for each in new), 1)
    if line.plan.is_fixed:
        linked = StationPost.objects.filter(post__area=area).values_list("post__code", flat=True)
        staffed = {
            row["post"] for row in rotation.STAFFING.rows(area) if any(row["people"].values())
        }
        people |= dict.fromkeys(sorted(in_use - staffed), 1)
        people |= dict.fromkeys(sorted(set(linked) - in_use), 0)
    shifts = area.shifts.values_list("code", flat=True)
    return [
        {"post": post, "people": dict.fromkeys(shifts, count)} for post, count in people.items()
    ]


def post_columns(station: Station) -> Row:
    """The columns that give a post the station's OCRA index. Each is a field of `Post` too."""
    work = station.exposure
    shares = {
        "force_pct": work.force,
        "peak_force_pct": work.peak_force,
        "severe_posture_pct": work.severe_posture,
        "mild_posture_pct": work.mild_posture,
        "additional_pct": work.additional,
        "same_action_pct": work.same_action,
    }
    return {
        "cycle_time": work.cycle,
        "actions": None,
        "actions_per_min": round(work.frequency, 9),
        **{name: round(100 * share, 9) for name, share in shares.items()},
    }


def add_peak_force(line: Opened) -> None:
    """To the posts that were made from this line without it, unless their force was edited."""
    stations = {line.problem.station_number(s.number): s for s in scores(line).stations}
    links = StationPost.objects.filter(plan=line.record, post__peak_force_pct=None)
    for link in links.filter(station__in=stations).select_related("post"):
        post, columns = link.post, post_columns(stations[link.station])
        peak = {"peak_force_pct": columns["peak_force_pct"]}
        unedited = Post.objects.filter(pk=post.pk, force_pct=columns["force_pct"])
        if columns["peak_force_pct"] and unedited.update(**peak):
            ends = {"peak_force_pct": None}, peak
            program = User(username="Ergoplan")
            log(program, Action.CHANGED, "posts", str(post), *ends, area=line.record.area)


def source_of_posts(area: Area) -> int | None:
    """The id of the line from which the area's posts were last made."""
    return StationPost.objects.filter(post__area=area).values_list("plan", flat=True).first()


def staffed_by_a_rotation(area: Area, day: date) -> bool:
    """If so, the rotation says who is at the stations, and the line's own crew is only nominal."""
    rotations = area.publishedday_set.filter(kind="rotation", date=day)
    return source_of_posts(area) is not None and rotations.exists()


def _keeps_pace(today: Problem, worker: str, tasks: list[str], cycle: float) -> bool:
    if not today.workers:  # all are alike
        return True
    if worker not in today.worker_index:
        return False
    row, own = today.worker_index[worker], [today.task_index[task] for task in tasks]
    seconds = [today.seconds[row][task] for task in own]
    slowest = today.variant_seconds[row, own].sum(axis=0).max(initial=0)
    fits = sum(filter(None, seconds)) <= cycle + _CLOSE
    return None not in seconds and fits and slowest <= today.variant_limit(cycle) + _ROUNDING


def _free_code(number: int, taken: set[str]) -> str:
    code = f"S{number}"
    while code in taken:
        code = f"L{code}"
    return code


def _base_frequency(line: Opened) -> float:
    """With the line's recovery, but not its duration, which a rotation works out for each day."""
    minutes = line.record.snapshot.tables["settings"][0].get("repetitive_minutes")
    duration = ocra.duration_multiplier(minutes or ocra.USUAL_REPETITIVE_MINUTES)
    return round(line.problem.settings.base_frequency / duration, 9)


def _drop_stations_beyond(actor: User, area: Area, count: int) -> list[Change]:
    gone = StationPost.objects.filter(post__area=area, station__gt=count)
    codes = set(gone.values_list("post__code", flat=True))
    return registers.clear(actor, rotation.POSTS, area, lambda row: row["post"] in codes)


def _restrict(actor: User, area: Area, found: list[Candidate]) -> list[Change]:
    barred = {(worker, each.code) for each in found for worker in each.unable}
    ours = set(StationRestriction.objects.values_list("restriction", flat=True))

    def is_lifted(row: Row) -> bool:
        return row["id"] in ours and (row["worker"], row["post"]) not in barred

    changes = registers.clear(actor, rotation.RESTRICTIONS, area, is_lifted)
    standing = Restriction.objects.filter(post__area=area)
    known = {(w, p): pk for pk, w, p in standing.values_list("id", "worker__code", "post__code")}
    reason = _("Cannot work this station within the cycle")
    rows = [{"worker": w, "post": p, "reason": reason} for w, p in sorted(barred - known.keys())]
    changes += registers.merge(actor, rotation.RESTRICTIONS, area, rows)
    added = standing.exclude(pk__in=known.values())
    StationRestriction.objects.bulk_create(StationRestriction(restriction=each) for each in added)
    return changes
