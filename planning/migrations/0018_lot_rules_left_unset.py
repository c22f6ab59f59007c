"""Keep the plans of existing areas as they are, under rules that now depend on other tables."""

from typing import Any

from django.db import migrations


def leave_unset(apps: Any, _editor: Any) -> None:
    """The former defaults become empty, which means the same until there are changeovers."""
    rules, holidays = (apps.get_model("planning", name).objects for name in ("LotRules", "Holiday"))
    rules.filter(repeats="avoid").update(repeats="")
    rules.filter(balance_families=True).update(balance_families=None)
    lots = apps.get_model("planning", "Lot").objects
    with_both = rules.filter(area__in=holidays.values("area")).filter(area__in=lots.values("area"))
    with_both.update(closed_on_holidays=False)


def fill_in(apps: Any, _editor: Any) -> None:
    rules = apps.get_model("planning", "LotRules").objects
    rules.filter(repeats="").update(repeats="avoid")
    rules.filter(balance_families=None).update(balance_families=True)


class Migration(migrations.Migration):
    dependencies = [("planning", "0017_changeovers_and_hours")]
    operations = [migrations.RunPython(leave_unset, fill_in)]
