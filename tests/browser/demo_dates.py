"""The demo moves its research examples to next week."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.conf import settings

from planning.demo import EXAMPLES_MONDAY


def moved(day, form="%Y-%m-%d"):
    today = datetime.now(ZoneInfo(settings.TIME_ZONE)).date()
    offset = today + timedelta(7 - today.weekday()) - EXAMPLES_MONDAY
    return (date.fromisoformat(day) + offset).strftime(form)
