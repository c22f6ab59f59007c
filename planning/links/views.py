from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from planning.accounts.access import Request
from planning.accounts.rights import Right
from planning.errors import RefusedError
from planning.links import stations
from planning.registers.menu import side_menu
from planning.sheets.remarks import BadInputError
from planning.web.context import visit
from planning.web.forms import posted, showing_refusals


def stations_page(request: Request, code: str) -> HttpResponse:
    area, form = visit(request, code), forms.Form(posted(request))
    line = stations.line_in_force(request.user, area)
    if form.is_valid():
        request.user.require(Right.CHANGE_RULES)
        with showing_refusals(form):
            if line is None:
                raise RefusedError(_("No line is in force in this area. Publish one first."))
            count = stations.make_posts(request.user, line)
            said = _("The stations are posts now. Add any load or noise to them here.")
            messages.success(request, said if count else _("The posts were already up to date."))
            return redirect("posts", area.code)
    context = side_menu(request, area) | {"form": form, "line": line and line.record}
    try:
        context["candidates"] = stations.candidates(line) if line else []
    except (RefusedError, BadInputError) as error:
        context["obstacle"] = str(error)
    context["is_current"] = line and stations.source_of_posts(area) == line.record.pk
    return render(request, "links/stations.html", context, status=422 if form.errors else 200)
