from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render

from planning.accounts.access import Request, needs
from planning.accounts.rights import RIGHTS, Right
from planning.changes.models import Change
from planning.changes.wording import in_words
from planning.web.lists import page_of, search_words


@needs(Right.SEE_DRAFTS)
def change_list(request: Request) -> HttpResponse:
    changes = request.user.within(Change.objects.all(), "in_area")
    changes = changes.filter(right__in=RIGHTS[request.user.role])
    for word in search_words(request):
        fields = ("actor", "area", "action", "subject", "label")
        changes = changes.filter(Q(*((f"{f}__icontains", word) for f in fields), _connector=Q.OR))
    page = page_of(request, changes)
    entries = [in_words(change, request.user) for change in page]
    return render(request, "changes/list.html", {"page": page, "entries": entries})
