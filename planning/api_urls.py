"""The routes of the REST API."""

from django.urls import path
from django.utils.module_loading import import_string
from drf_spectacular.views import SpectacularAPIView

from planning.api import schema
from planning.links import api as links
from planning.mappings import api as mappings
from planning.planner_list import PARTS
from planning.planners import all_registers
from planning.plans import api as plans
from planning.plant import api as plant
from planning.registers import api as registers
from planning.repairs import api as repairs
from planning.runs import api as runs
from planning.schedule import api as schedule
from planning.uploads import api as uploads

app_name = "api"
urlpatterns = [
    # Routes are tried in order, and these are asked for most.
    path("schedule/", schedule.Everything.as_view(), name="schedule"),
    *(route for parts in PARTS.values() for route in import_string(parts.routes)),
    path("", schema.docs),
    path("docs/", schema.docs, name="docs"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("areas/", plant.Areas.as_view(), name="areas"),
    path("areas/<slug:area>/", plant.OneArea.as_view(), name="area"),
    path("areas/<slug:area>/uploads/", uploads.Uploads.as_view(), name="uploads"),
    path("areas/<slug:area>/automatic-drafts/", runs.Routine.as_view(), name="routine"),
    path("areas/<slug:area>/loans/", links.Loans.as_view(), name="loans"),
    path("areas/<slug:area>/loans/<int:id>/", links.OneLoan.as_view(), name="loan"),
    *(route for register in all_registers() for route in registers.routes(register)),
    path("mappings/", mappings.Mappings.as_view(), name="mappings"),
    path("runs/", runs.Runs.as_view(), name="runs"),
    path("runs/<int:id>/", runs.OneRun.as_view(), name="run"),
    path("runs/<int:id>/stop/", runs.Stop.as_view(), name="run-stop"),
    path("runs/<int:id>/points/<int:number>/draft/", runs.Pick.as_view(), name="run-pick"),
    path("plans/", plans.Plans.as_view(), name="plans"),
    path("plans/<int:id>/", plans.OnePlan.as_view(), name="plan"),
    path("plans/<int:id>/publish/", plans.Publish.as_view(), name="plan-publish"),
    path("plans/<int:id>/withdraw/", plans.Withdraw.as_view(), name="plan-withdraw"),
    path("repairs/", repairs.Repairs.as_view(), name="repairs"),
    path("swaps/", repairs.Swaps.as_view(), name="swaps"),
    path("repairs/<int:id>/", repairs.OneRepair.as_view(), name="repair"),
    path("repairs/<int:id>/publish/", repairs.PublishRepair.as_view(), name="repair-publish"),
]
