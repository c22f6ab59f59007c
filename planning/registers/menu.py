"""The menu of an area's data. What the area does not use is folded away."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from django.db.models import Exists
from django.urls import reverse
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.planners import all_planners, all_registers, usual_planner
from planning.plans.area_planner import AreaPage
from planning.plant.models import Area
from planning.plant.registers import PEOPLE
from planning.registers.register import Register


class Link(NamedTuple):
    address: str
    label: object
    is_here: bool
    is_in_use: bool


class Group(NamedTuple):
    title: object
    links: list[Link]
    is_open: bool

    @property
    def shown(self) -> list[Link]:
        return [link for link in self.links if link.is_in_use or link.is_here]

    @property
    def folded(self) -> list[Link]:
        return [link for link in self.links if link not in self.shown]


def side_menu(request: Request, area: Area) -> dict[str, object]:
    """What the user may see: the plant's people, then each planner's own tables and pages.

    A planner's part is folded, unless it is the area's usual one or the page belongs to it.
    """
    filled, usual = _with_rows(area), usual_planner(area)
    groups = [Group(_("People"), _links(request, area, PEOPLE, (), filled | {"workers"}), True)]
    for planner in all_planners():
        own = [register for register in planner.registers if register not in PEOPLE]
        needed = {table.name for table in planner.tables if table.required}
        main = {r.slug for r in own if r.table.upright or r.table.name in needed}
        links = _links(request, area, own, planner.pages.area_pages, filled | main)
        groups.append(
            Group(planner.title, links, planner is usual or any(e.is_here for e in links))
        )
    return {"groups": groups}


def _links(
    request: Request,
    area: Area,
    registers: Iterable[Register],
    pages: Sequence[AreaPage],
    used: Collection[str],
) -> list[Link]:
    """A page that has a register's slug stands for that register."""
    entries = {r.slug: (r.table.title, r.see, r.slug in used) for r in registers}
    entries |= {
        p.slug: (p.label, p.right, p.is_in_use(area)) for p in pages if p.slug not in entries
    }
    links = []
    for slug, (label, right, is_in_use) in entries.items():
        if request.user.can(right):
            address = reverse(slug, args=[area.code])
            links.append(Link(address, label, request.path.startswith(address), is_in_use))
    return links


def _with_rows(area: Area) -> set[str]:
    """The slugs of those registers."""
    lists = [register for register in all_registers() if not register.table.upright]
    signs = {f"has_{number}": Exists(each.stored(area)) for number, each in enumerate(lists)}
    found = Area.objects.annotate(**signs).values_list(*signs).get(pk=area.pk)
    return {register.slug for register, has_rows in zip(lists, found, strict=True) if has_rows}
