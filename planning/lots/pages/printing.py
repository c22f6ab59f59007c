"""Each team's queue, for the wall and for a workbook."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.lots.opened import Opened, scores
from planning.lots.schedule import dated_lots
from planning.plans import paper
from planning.sheets.sheet import Cell, Sheet
from solver.lots.evaluate import Evaluation


def printout(request: Request, opened: Opened) -> HttpResponse:
    teams, chosen = opened.problem.teams, request.GET.get("team")
    planned = list(dated_lots(scores(opened)))
    first = paper.first_day(request, [each.ends.date() for each in planned])
    lots = [each for each in planned if each.ends.date() >= first]
    shown = (team for team in teams if chosen in (None, team.code))
    pages = [(team, [each for each in lots if each.team is team]) for team in shown]
    context = {"record": opened.record, "teams": teams, "chosen": chosen, "pages": pages}
    context["skips_the_past"] = len(lots) < len(planned)
    return render(request, "lots/print.html", context)


def queue_sheets(scored: Evaluation) -> list[Sheet]:
    lots = list(dated_lots(scored))
    rows: list[list[Cell]] = [
        [
            _("Team"),
            _("Position"),
            _("Lot"),
            _("Family"),
            _("Units"),
            _("Starts"),
            _("Ends"),
            _("Due"),
            _("Due date"),
        ]
    ]
    rows += [
        [
            *(e.team.code, e.position, e.lot.code, e.lot.family, e.lot.units),
            *(e.starts, e.ends, e.due, e.deadline.day),
        ]
        for e in lots
    ]
    if scored.problem.has_pauses:
        rows[0] += [_("Earliest start"), _("Changeover starts"), _("Changeover minutes")]
        for row, each in zip(rows[1:], lots, strict=True):
            minutes, starts, _ends = each.changeover or (None, None, None)
            row += [each.released, starts, minutes]
    return [Sheet(_("With dates"), rows)]
