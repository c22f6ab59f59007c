from django.urls import path, register_converter
from django.urls.converters import StringConverter

from planning.accounts import language
from planning.accounts import views as accounts
from planning.accounts.access import needs
from planning.changes import views as changes
from planning.feeds import cards, own_page
from planning.feeds import views as feeds
from planning.links import following, loan_views
from planning.mappings import views as mappings
from planning.planners import all_planners, all_registers
from planning.plans import editor, scenarios
from planning.plans import views as plans
from planning.plant import views as plant
from planning.privacy import views as privacy
from planning.registers import views as registers
from planning.repairs import swap_page
from planning.repairs import views as repairs
from planning.runs import trade_offs
from planning.runs import views as runs
from planning.safety import views as safety
from planning.today import views as today
from planning.uploads import blanks
from planning.uploads import views as uploads


class Spreadsheet(StringConverter):
    regex = "csv|xlsx"


register_converter(Spreadsheet, "spreadsheet")

_AREA = "areas/<slug:code>"
_PLANNER = f"{_AREA}/<slug:kind>"
_PLAN = "plans/<int:pk>"
_AREA_PAGES = {page.slug: page for each in all_planners() for page in each.pages.area_pages}

urlpatterns = [
    path("", today.today, name="home"),
    path("sign-in/", accounts.sign_in, name="sign-in"),
    path("sign-out/", accounts.sign_out, name="sign-out"),
    path("set-up/<str:secret>/", accounts.set_up, name="set-up"),
    path("password/", accounts.password, name="password"),
    path("language/", language.choose, name="language"),
    path("tokens/", accounts.tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", accounts.revoke, name="token-revoke"),
    path("accounts/", accounts.account_list, name="accounts"),
    path("accounts/add/", accounts.account_form, name="account-add"),
    path("accounts/<int:pk>/", accounts.account_form, name="account-edit"),
    path("links/", feeds.feed_list, name="links"),
    path("links/<int:pk>/revoke/", feeds.revoke, name="link-revoke"),
    path("calendar/<slug:secret>.ics", feeds.calendar, name="calendar"),
    path("me/<slug:secret>/", own_page.page, name="own-page"),
    path("board/<slug:secret>/", feeds.board, name="board"),
    path("workers/<int:pk>/", safety.worker_page, name="worker"),
    path("workers/<int:pk>/absent/", repairs.mark_absent, name="absent"),
    path("workers/<int:pk>/data.xlsx", privacy.export, name="worker-export"),
    path("workers/<int:pk>/erase/", privacy.erase_page, name="worker-erase"),
    path("absent/", repairs.who_is_absent, name="who-is-absent"),
    path("absences/<int:pk>/repair/", repairs.propose, name="repair-propose"),
    path(f"{_PLAN}/swap/", swap_page.swap, name="swap"),
    path("repairs/<int:pk>/", repairs.repair_page, name="repair"),
    path("repairs/<int:pk>/publish/", repairs.publish, name="repair-publish"),
    path("repairs/<int:pk>/discard/", repairs.discard, name="repair-discard"),
    path("changes/", changes.change_list, name="changes"),
    path("areas/", plant.area_list, name="areas"),
    path("add-area/", plant.area_form, name="area-add"),
    path(f"{_AREA}/", plant.area_home, name="area"),
    path(f"{_AREA}/report/", safety.report_page, name="report"),
    path(f"{_AREA}/rename/", plant.area_form, name="area-edit"),
    path(f"{_AREA}/delete/", plant.area_delete, name="area-delete"),
    path(f"{_AREA}/archive/", plant.area_archive, name="area-archive"),
    path(f"{_AREA}/restore/", plant.area_restore, name="area-restore"),
    path(f"{_AREA}/automatic-drafts/", runs.routine_page, name="routine"),
    path(f"{_AREA}/follow-roster/", following.follow_the_roster, name="follow-roster"),
    path(f"{_AREA}/cards/", cards.page, name="cards"),
    path(f"{_AREA}/loans/<int:pk>/end/", loan_views.end_loan, name="loan-end"),
    path(f"{_AREA}/data/workers/<int:pk>/move/", plant.worker_move, name="worker-move"),
    *(
        route
        for register in all_registers()
        for route in registers.routes(register)
        if route.name not in _AREA_PAGES
    ),
    *(
        path(f"{_AREA}/data/{slug}/", needs(page.right)(page.view), name=slug)
        for slug, page in _AREA_PAGES.items()
    ),
    path(f"{_AREA}/upload/", uploads.upload, name="upload"),
    path(f"{_AREA}/upload/<int:pk>/", uploads.confirm, name="upload-confirm"),
    path(f"{_AREA}/upload/<int:pk>/mapping/", uploads.mapping_step, name="upload-mapping"),
    path(f"{_AREA}/upload/undo/<int:pk>/", uploads.undo_page, name="upload-undo"),
    path(f"{_AREA}/mappings/<int:pk>.json", mappings.download, name="mapping"),
    path(f"{_AREA}/mappings/<int:pk>/delete/", mappings.delete, name="mapping-delete"),
    path(f"{_AREA}/blank/<slug:name>.<spreadsheet:suffix>", blanks.blank_table, name="blank-table"),
    path(f"{_PLANNER}/", plans.planner_home, name="planner"),
    path(f"{_PLANNER}/template.xlsx", blanks.blank_workbook, name="blank-workbook"),
    path(f"{_PLANNER}/data.xlsx", blanks.export_data, name="export-data"),
    path(f"{_PLANNER}/history/", plans.history, name="history"),
    path(f"{_PLANNER}/compare/", plans.compare, name="compare"),
    path(f"{_PLANNER}/solve/", runs.solve_afresh, name="solve"),
    path(f"{_PLANNER}/next/", runs.solve_the_next, name="solve-next"),
    path(f"{_PLAN}/", editor.plan_page, name="plan"),
    path(f"{_PLAN}/panel/", editor.panel, name="plan-panel"),
    path(f"{_PLAN}/edit/", editor.edit, name="plan-edit"),
    path(f"{_PLAN}/solve/", runs.solve_from, name="plan-solve"),
    path(f"{_PLAN}/try/", scenarios.start, name="plan-try"),
    path(f"{_PLAN}/copy/", plans.copy, name="plan-copy"),
    path(f"{_PLAN}/rescore/", plans.rescore, name="plan-rescore"),
    path(f"{_PLAN}/publish/", plans.publish, name="plan-publish"),
    path(f"{_PLAN}/withdraw/", plans.withdraw, name="plan-withdraw"),
    path(f"{_PLAN}/discard/", plans.discard, name="plan-discard"),
    path(f"{_PLAN}/print/", plans.printout, name="plan-print"),
    path(f"{_PLAN}/plan.<spreadsheet:suffix>", plans.export, name="plan-export"),
    path(f"{_PLAN}/inputs.xlsx", plans.export_inputs, name="plan-inputs"),
    path(f"{_PLAN}/<slug:slug>.<spreadsheet:suffix>", plans.download, name="plan-download"),
    path(f"{_PLAN}/<slug:slug>/", editor.plan_page, name="plan-tab"),
    path("runs/<int:pk>/", runs.run_page, name="run"),
    path("runs/<int:pk>/stop/", runs.stop, name="run-stop"),
    path("runs/<int:pk>/points/<int:number>/draft/", trade_offs.pick, name="run-pick"),
]
