"""The columns that say what a task or a post asks of the arms."""

from django.utils.translation import gettext_lazy as _

from ergonomics.ocra_index import ARM_WORK
from ergonomics.ocra_index import STEMS as STEMS
from ergonomics.ocra_index import strain as strain
from planning.plant.method_columns import column_of
from planning.sheets.kinds import Percent
from planning.sheets.table import Column

COLUMNS = tuple(map(column_of, ARM_WORK))
SUFFIXED = Column(
    "suffixed",
    Percent(0, 100),
    _("One joint or action"),
    _("Such as severe_posture_pct_wrist. Each is scored on its own."),
)
