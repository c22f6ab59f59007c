from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from planning.accounts import services
from planning.accounts.access import NOT_DONE, Request, needs, public
from planning.accounts.demo import DEMO_PASSWORD
from planning.accounts.forms import AccountForm, SetupForm, TokenForm
from planning.accounts.models import Token, User
from planning.accounts.rights import RIGHT_LABELS, RIGHTS, Right, Role
from planning.errors import StaleError
from planning.plant.access import areas_of
from planning.web.forms import form_page, posted, showing_refusals


@public
def sign_in(request: Request) -> HttpResponse:
    demo_accounts = [user for user in User.objects.filter(is_demo=True) if user.may_sign_in]
    context = {
        "demo_accounts": sorted(demo_accounts, key=lambda user: Role.values.index(user.role)),
        "demo_password": DEMO_PASSWORD,
        "no_accounts": not User.objects.exists(),
        "not_done": NOT_DONE in request.GET,
    }
    view = LoginView.as_view(
        template_name="accounts/sign_in.html",
        extra_context=context,
        redirect_authenticated_user=True,
    )
    response = view(request)
    if context["not_done"] and request.user.is_authenticated:
        message = _("You are signed in again. Your last action was not done, so do it once more.")
        messages.warning(request, message)
    return response  # type: ignore[return-value]


sign_out = public(LogoutView.as_view())


@public
def set_up(request: Request, secret: str) -> HttpResponse:
    if not services.setup_is_open(secret):
        raise Http404(_("This link has been used, or a later start of Ergoplan has replaced it."))
    form = SetupForm(posted(request))
    if form.is_valid():
        with showing_refusals(form):
            services.create_administrator(secret, form.account())
            login(request, form.instance, "planning.accounts.backend.PasswordBackend")
            return redirect("home")
    return form_page(request, form, _("Create the administrator"), submit=_("Create"))


@needs(Right.MANAGE_ACCOUNTS)
def account_list(request: Request) -> HttpResponse:
    roles = [(role.label, [RIGHT_LABELS[r] for r in Right if r in RIGHTS[role]]) for role in Role]
    accounts = [(each, services.area_names(each)) for each in User.objects.all()]
    return render(request, "accounts/list.html", {"accounts": accounts, "roles": roles})


@needs(Right.MANAGE_ACCOUNTS)
def account_form(request: Request, pk: int | None = None) -> HttpResponse:
    account = None if pk is None else get_object_or_404(User, pk=pk)
    title = str(account) if account else _("Add an account")
    form = AccountForm(posted(request), instance=account)
    if form.is_valid():
        with showing_refusals(form):
            try:
                services.save_account(request.user, form.account(), form.cleaned_data["seen"])
            except StaleError as error:
                messages.warning(request, str(error))
                return redirect(request.path)
            if form.instance == request.user and form.cleaned_data["password1"]:
                update_session_auth_hash(request, form.instance)
            messages.success(request, _("Saved."))
            return redirect("accounts")
    return form_page(request, form, title)


@needs(Right.SEE_PUBLISHED)
def password(request: Request) -> HttpResponse:
    form = PasswordChangeForm(request.user, posted(request))
    form.fields["new_password1"].help_text = _("At least 8 characters.")
    if form.is_valid():
        with showing_refusals(form):
            services.change_password(request.user, form.cleaned_data["new_password1"])
            update_session_auth_hash(request, request.user)
            messages.success(request, _("Your password has been changed."))
            return redirect("home")
    return form_page(request, form, _("Change your password"))


@needs(Right.SEE_PUBLISHED)
@never_cache
def tokens(request: Request) -> HttpResponse:
    areas = areas_of(request.user)
    form, secret = TokenForm(posted(request)).offer(areas), None
    if form.is_valid():
        data = form.cleaned_data
        owner, read_only = data["owner"] or request.user, data["access"] == "read"
        with showing_refusals(form):
            secret = services.issue_token(
                request.user, owner, data["name"], read_only=read_only, areas=data.get("areas", ())
            )
            form = TokenForm().offer(areas)
    shown = Token.objects.select_related("owner")
    if not request.user.can(Right.MANAGE_ACCOUNTS):
        shown = shown.filter(owner=request.user)
        del form.fields["owner"]
    listed = [(each, services.area_names(each)) for each in shown]
    context = {"form": form, "secret": secret, "tokens": listed}
    return render(request, "accounts/tokens.html", context, status=422 if form.errors else 200)


@needs(Right.SEE_PUBLISHED)
@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    services.revoke_token(request.user, get_object_or_404(Token, pk=pk))
    messages.success(request, _("The token no longer works."))
    return redirect("tokens")
