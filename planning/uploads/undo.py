"""Undoing an upload: recording which rows it changed, and putting them back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db import IntegrityError, transaction
from django.db.models import ProtectedError, QuerySet
from django.utils.translation import gettext as _

from planning.accounts.models import User
from planning.accounts.rights import Right
from planning.changes.models import Change
from planning.errors import StaleError
from planning.planners import all_registers
from planning.plans import drafts
from planning.plans.area_planner import AreaPlanner
from planning.plans.models import Plan
from planning.plant.models import Area, Worker
from planning.plant.services import delete_area, moved
from planning.registers import services as registers
from planning.registers.register import Register
from planning.sheets.table import Row
from planning.uploads.models import Receipt

_MOST_KEPT_FOR_AN_AREA = 20

State = dict[tuple[str, int], Row]  # an area's rows, by the register's slug and the row's id


class _Difference(NamedTuple):
    area: int
    slug: str
    before: Row | None
    after: Row | None

    @property
    def key(self) -> tuple[str, int]:
        return self.slug, (self.after or self.before or {})["id"]


@dataclass
class Recorder:
    """Compares the stored rows before and after, so that it misses no side effect."""

    planner: AreaPlanner[Any, Any]
    moves: list[tuple[int, int, int]] = field(default_factory=list)
    _before: dict[Area, State] = field(default_factory=dict)
    _new_areas: list[int] = field(default_factory=list)

    def watch(self, area: Area, *, is_new: bool) -> None:
        for register in (each for each in self.planner.registers if each.table.upright):
            register.rows(area)  # the first reading makes the row, which is not the upload's doing
        self._before[area] = _state(area)
        self._new_areas += [area.pk] * is_new

    def keep(self, actor: User, area: Area, files: Sequence[str], draft: Plan | None) -> None:
        rows = [
            d for each, was in self._before.items() for d in _differences(each, was, _state(each))
        ]
        slugs = {difference.slug for difference in rows}
        rights = {register.change for register in all_registers() if register.slug in slugs}
        needs = {
            Right.PLAN: draft,
            Right.CHANGE_PEOPLE: self.moves,
            Right.ADD_AREAS: self._new_areas,
        }
        Receipt.objects.create(
            area=area,
            created_by=actor.username,
            files=", ".join(files)[:300],
            row_count=len(rows) + len(self.moves),
            rights=sorted(rights | {right for right, cause in needs.items() if cause}),
            rows=rows,
            moves=self.moves,
            new_areas=self._new_areas,
            draft=draft.pk if draft else None,
        )
        old = Receipt.objects.filter(area=area).values_list("pk", flat=True)[
            _MOST_KEPT_FOR_AN_AREA:
        ]
        Receipt.objects.filter(pk__in=list(old)).delete()


def receipts_for(user: User, area: Area) -> QuerySet[Receipt]:
    """The area's latest uploads that the user has the rights to undo."""
    every = Receipt.objects.filter(area=area)
    allowed = [pk for pk, rights in every.values_list("pk", "rights") if all(map(user.can, rights))]
    if user.area_ids is not None:
        allowed = [r.pk for r in every.filter(pk__in=allowed) if _areas_in(r) <= user.area_ids]
    return every.filter(pk__in=allowed).defer("rows", "moves")


@transaction.atomic
def undo(actor: User, receipt: Receipt) -> None:
    """Raises `StaleError`, and changes nothing, if that would lose any later work."""
    areas = {area.pk: area for area in Area.objects.all()}
    for area in areas.values():
        area.lock(even_if_archived=area.pk not in _areas_in(receipt))
    differences, moves = [_Difference(*each) for each in receipt.rows], receipt.moves
    if not Receipt.objects.filter(pk=receipt.pk).delete()[0]:
        raise _changed()
    _discard_the_draft(actor, receipt)
    entries: list[Change] = []
    try:
        for pk in dict.fromkeys(each.area for each in differences):
            entries += _put_back(
                actor, areas[pk], [each for each in differences if each.area == pk]
            )
        for worker, origin, target in reversed(moves):
            entries.append(moved(actor, Worker.objects.get(pk=worker, area=target), areas[origin]))
    except (KeyError, Worker.DoesNotExist, ProtectedError, IntegrityError):
        raise _changed() from None  # something that a row refers to is gone, or now refers to it
    Change.objects.bulk_create(entries)
    for area in (areas[pk] for pk in receipt.new_areas if pk in areas):
        if _is_unused(area):
            delete_area(actor, area)


def _areas_in(receipt: Receipt) -> set[int]:
    ends = (area for _worker, *areas in receipt.moves for area in areas)
    return {*(_Difference(*each).area for each in receipt.rows), *ends, *receipt.new_areas}


def _discard_the_draft(actor: User, receipt: Receipt) -> None:
    if draft := Plan.objects.filter(pk=receipt.draft or 0).first():
        if draft.revision or draft.version:
            raise _changed(str(draft))
        drafts.discard(actor, draft)


def _put_back(actor: User, area: Area, differences: Sequence[_Difference]) -> list[Change]:
    now, by_slug = _state(area), {register.slug: register for register in all_registers()}
    for each in differences:
        if now.get(each.key) != each.after:
            raise _changed(registers.label(by_slug[each.slug], each.after or each.before or {}))

    _write_back(area, differences)
    own = {each.key for each in differences}
    for each in _differences(area, now, _state(area)):
        if each.key not in own:  # it has been added since, and hung on a row of the upload's
            register = by_slug[each.slug]
            raise _changed(
                f"{register.table.title}, {registers.label(register, each.before or {})}"
            )
    return [
        registers.log_entry(actor, by_slug[each.slug], area, each.after or {}, each.before or {})
        for each in differences
    ]


def _write_back(area: Area, differences: Sequence[_Difference]) -> None:
    def of(register: Register) -> list[tuple[Row | None, Row | None]]:
        return [(each.before, each.after) for each in differences if each.slug == register.slug]

    # In this order, no row refers to one that is missing, and no code is there twice.
    for register in all_registers():
        if changed := [before for before, after in of(register) if before and after]:
            register.write(area, changed)
    for register in reversed(all_registers()):
        if added := [after for before, after in of(register) if after and not before]:
            register.remove(area, added)
    for register in all_registers():
        if deleted := [before for before, after in of(register) if before and not after]:
            register.write(area, deleted)


def _is_unused(area: Area) -> bool:
    data = (register for register in all_registers() if not register.table.upright)
    return not (area.plans.exists() or any(each.stored(area).exists() for each in data))


def _state(area: Area) -> State:
    return {
        (register.slug, row["id"]): register.own_part(row)
        for register in all_registers()
        if register.stored(area).exists()
        for row in register.rows(area)
    }


def _differences(area: Area, before: State, after: State) -> Iterator[_Difference]:
    for key in before | after:
        if before.get(key) != after.get(key):
            yield _Difference(area.pk, key[0], before.get(key), after.get(key))


def _changed(what: str = "") -> StaleError:
    if what:
        message = _("This upload cannot be undone, because of a later change: %(what)s.")
        return StaleError(message % {"what": what})
    return StaleError(_("This upload cannot be undone, because its rows have changed since."))
